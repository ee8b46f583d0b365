#include "beam_format.hpp"

#include "input/text/text.hpp"

namespace aqwake::input {

BeamFormat format_by_name(const std::filesystem::path& file) {
  const auto extension = lower_case(file.extension().string());
  if (extension == ".bin" || extension == ".swp")
    return BeamFormat::lcode;
  const bool text =
      extension == ".csv" || extension == ".tsv" || extension == ".txt" || extension == ".dat";
  return text ? BeamFormat::table : BeamFormat::openpmd;
}

} // namespace aqwake::input
