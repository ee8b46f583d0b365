#include "run_session.hpp"

int main(int argc, char** argv) { return aqwake::testing::run_session(argc, argv); }
