repo:
  namespace: aqwake
  api: v2.0
