#include "config.hpp"

#include "diagnostics/module.hpp"
#include "physics/envelope/diagnostics/measure_layers.hpp"
#include "physics/envelope/diagnostics/saved_pulse.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace aqwake::physics::envelope {
namespace {

using namespace diagnostics;

using solver::FieldBlock;

/// In radians a layer. The difference along ξ then misjudges the shift by 8%.
constexpr double phase_limit = 0.5;

/// The root of the sum of a₀² over the lasers.
MeshRecord::Fill amplitude(const Envelopes& envelopes, int nodes) {
  return [&envelopes, nodes](const FieldBlock& block, std::size_t offset, double* on_nodes) {
    const auto& a = block.modules.get<Fields>().a;
    for (int node = 0; node < nodes; ++node) {
      double squared = 0;
      for (std::size_t e = 0; e < envelopes.size(); ++e)
        squared += std::norm(a[e][offset + node] * envelopes[e].amplitude_scale());
      on_nodes[node] = std::sqrt(squared);
    }
  };
}

MeshRecord::Fill part(std::size_t envelope, bool real, int nodes) {
  return [envelope, real, nodes](const FieldBlock& block, std::size_t offset, double* on_nodes) {
    const auto* a = &block.modules.get<Fields>().a[envelope][offset];
    for (int node = 0; node < nodes; ++node)
      on_nodes[node] = real ? a[node].real() : a[node].imag();
  };
}

class Outputs final : public diagnostics::Module {
public:
  explicit Outputs(const state::Problem& problem) : problem_(problem) {
    for (std::size_t e = 0; e < envelopes().size(); ++e)
      if (envelopes()[e].saved)
        samplers_.emplace_back(problem, e);
  }

  void add_meters(std::vector<PulseMeter>& meters) const override {
    for (std::size_t e = 0; e < envelopes().size(); ++e) {
      meters.push_back({envelopes()[e].name,
                        [&grid = problem_.grid, e, scale = envelopes()[e].amplitude_scale()](
                            const solver::StepReport& report) {
                          auto pulse = measure_layers(report.modules.get<Report>().layers.at(e),
                                                      grid.dzeta(), grid.geometry());
                          pulse.a0 *= scale;
                          return pulse;
                        }});
      meters.back().first_plane = envelopes()[e].first_plane;
      meters.back().last_plane = envelopes()[e].last_plane;
      meters.back().rim_share = [e](const solver::StepReport& report) {
        double rim = 0, power = 0;
        for (const LayerSummary& layer : report.modules.get<Report>().layers.at(e)) {
          rim += layer.moments.rim;
          power += layer.moments.power;
        }
        return power > 0 ? rim / power : 0;
      };
    }
  }

  void add_meshes(const std::string& name, std::vector<MeshRecord>& records) const override {
    if (name != model_name)
      return;
    const int nodes = problem_.grid.nodes();
    records.push_back({{name, "", io::dimension::none, 1}, amplitude(envelopes(), nodes)});
    for (std::size_t e = 0; e < envelopes().size(); ++e) {
      const Envelope& envelope = envelopes()[e];
      for (const bool real : {true, false})
        records.push_back({{name + '_' + envelope.name + (real ? "_real" : "_imag"), "",
                            io::dimension::none, envelope.amplitude_scale()},
                           part(e, real, nodes)});
    }
  }

  const char* light_label() const override { return "|a| mcω_0/e (GV/m)"; }

  void add_light(const FieldBlock& block, std::vector<double>& squared) const override {
    const auto& a = block.modules.get<Fields>().a;
    for (std::size_t e = 0; e < envelopes().size(); ++e) {
      const double scale = envelopes()[e].wavenumber * envelopes()[e].amplitude_scale();
      for (std::size_t at = 0; at < squared.size(); ++at)
        squared[at] += std::norm(a[e][at] * scale);
    }
  }

  void watch(const state::Step& /*step*/, const solver::StepReport& report,
             Doubts& doubts) const override {
    for (std::size_t e = 0; e < envelopes().size(); ++e)
      watch_pulse(envelopes()[e], report.modules.get<Report>().layers[e], doubts);
  }

  bool needs_fields(const state::Step& plane) const override {
    return std::any_of(samplers_.begin(), samplers_.end(),
                       [&](const PulseSampler& sampler) { return sampler.plane() == plane.index; });
  }

  void add_excerpts(const state::Step& plane, const FieldBlock& block,
                    std::vector<solver::Excerpt>& excerpts) const override {
    for (const PulseSampler& sampler : samplers_)
      if (sampler.plane() == plane.index)
        excerpts.push_back(sampler.sample(block));
  }

  std::vector<std::unique_ptr<Diagnostic>> diagnostics(const Context& context) const override {
    std::vector<std::unique_ptr<Diagnostic>> all;
    all.reserve(samplers_.size());
    for (const PulseSampler& sampler : samplers_)
      all.push_back(make_saved_pulse(context, sampler));
    return all;
  }

  std::vector<std::string> tables() const override {
    std::vector<std::string> names;
    names.reserve(samplers_.size());
    for (const PulseSampler& sampler : samplers_)
      names.push_back(sampler.file_name());
    return names;
  }

  void add_fingerprints(Fingerprints& prints) const override {
    std::vector<std::complex<double>> layer(problem_.grid.nodes());
    for (const Envelope& envelope : envelopes()) {
      auto& sums = prints["laser " + envelope.name] = {envelope.wavenumber, 0, 0};
      for (int n = 1; n <= problem_.grid.layers(); ++n) {
        envelope.fill(n, layer.data());
        for (std::size_t node = 1; node < layer.size(); ++node) {
          sums[1] += std::norm(layer[node]) * n;
          sums[2] += std::norm(layer[node] - 0.5 * layer[node - 1]);
        }
      }
    }
  }

private:
  const Envelopes& envelopes() const { return problem_.modules.get<Envelopes>(); }

  void watch_pulse(const Envelope& envelope, const std::vector<LayerSummary>& layers,
                   Doubts& doubts) const {
    double power = 0, energy = 0, highest = 0;
    for (const auto& layer : layers) {
      power += layer.moments.power;
      energy += layer.energy;
      highest = std::max(highest, layer.moments.power);
    }
    if (!(power > 0))
      return;
    const double shift = std::abs(std::sqrt(2 * energy / power) - envelope.wavenumber);
    if (shift * problem_.grid.dzeta() > phase_limit)
      doubts.raise(
          {Gravity::doubt, "shift", envelope.name,
           fmt::format("the frequency of laser {} has shifted by {:.0f}%, more than the layers "
                       "resolve, so its further depletion is wrong; reduce grid.dxi",
                       envelope.name, 100 * shift / envelope.wavenumber)});
    if (layers.back().moments.power > 0.01 * highest)
      doubts.raise(
          {Gravity::doubt, "slip", envelope.name,
           fmt::format("laser {} is slipping out of the window's back, and its energy with it; "
                       "a larger grid.length keeps it",
                       envelope.name)});
  }

  const state::Problem& problem_;
  std::vector<PulseSampler> samplers_;
};

} // namespace

std::unique_ptr<diagnostics::Module> make_diagnostics_module(const state::Problem& problem) {
  return problem.modules.has<Envelopes>() ? std::make_unique<Outputs>(problem) : nullptr;
}

} // namespace aqwake::physics::envelope
