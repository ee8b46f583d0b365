#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "mesh_records.hpp"
#include "mesh_sampler.hpp"

#include <map>

namespace aqwake::diagnostics {

/// The openPMD series: a file of fields and particles for each output step. Fields stream to it
/// block by block.
class Snapshots final : public Diagnostic {
public:
  explicit Snapshots(const Context& context);

  void fields(const state::Step& step, const solver::Excerpt& excerpt) override;
  void whole_beam(const state::Step& step, std::size_t beam,
                  const std::vector<state::BeamParticle>& particles) override;
  void step_done(const state::Step& step, const solver::StepReport& report) override;
  void finish() override { open_files_.clear(); }

private:
  struct File {
    io::OpenPmdWriter writer;
    std::vector<io::OpenPmdWriter::MeshId> meshes = {}; ///< of the records that are not constant
    std::vector<io::OpenPmdWriter::SpeciesId> species = {};
  };
  File& file_of(const state::Step& step);

  const state::Problem& problem_;
  const input::OutputConfig& output_;
  std::filesystem::path folder_;
  io::Durability durability_;
  MeshSampler sampler_;
  std::vector<MeshRecord> records_;
  std::map<int, File> open_files_;
};

} // namespace aqwake::diagnostics
