#!/usr/bin/env bash
# Uses every command, flag, variable and exit status of version 0.1.0. Do not change it to make a
# test pass. Usage: commands.sh PROGRAM
set -euo pipefail
aqwake=$1
exits_with() {
  local status=0
  "${@:2}" || status=$?
  [[ $status == "$1" ]]
}
short=(--set "propagation.end=60 um" --set beam.driver.particles=2000)

"$aqwake" --version | grep '^aqwake '
"$aqwake" --help | grep converge
"$aqwake" keys | grep '^grid.dx: '
"$aqwake" keys --markdown | grep '^| '
"$aqwake" check deck.toml "${short[@]}" | grep '^steps  *4,'
exits_with 2 "$aqwake" check deck.toml --set grid.dz=1

exits_with 4 "$aqwake" run deck.toml "${short[@]}" -o out -q --threads 1 --stop-after 2
AQWAKE_LANES=2 AQWAKE_LAUNCH_SHAPE=split "$aqwake" run deck.toml "${short[@]}" --output out --resume
"$aqwake" run out/input.toml --quiet --overwrite
ls results/input/{steps.csv,axis_ez.csv,beam_driver.csv,summary.json,input.toml,openpmd}
"$aqwake" converge deck.toml "${short[@]}" -o study -q --threads 1 --overwrite --resume
ls study/converge.csv

echo 'window-width = 5' >lcode.cfg
"$aqwake" convert lcode.cfg -o converted.toml --overwrite
grep half_width converted.toml
echo 'all is there'
