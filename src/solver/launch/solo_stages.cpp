#include "kernels/schedule/block.hpp"
#include "solo.hpp"

namespace aqwake::solver::solo {

using kernels::Lane;
using kernels::Solo;

[[gnu::flatten]] void open_block(const Lane& lane) { kernels::open_block(Solo{}, lane); }
[[gnu::flatten]] void open_layer(const Lane& lane) { kernels::open_layer(Solo{}, lane); }
[[gnu::flatten]] void close_layer(const Lane& lane) { kernels::close_layer(Solo{}, lane); }

[[gnu::flatten]] void assemble_envelopes(const Lane& lane) {
  kernels::envelope::assemble(Solo{}, lane);
}

[[gnu::flatten]] void assemble_layer(const Lane& lane, bool last_pass) {
  kernels::assemble_layer(Solo{}, lane, last_pass);
}

[[gnu::flatten]] void finish_layer(const Lane& lane, bool last_pass) {
  kernels::finish_layer(Solo{}, lane, last_pass);
}

} // namespace aqwake::solver::solo
