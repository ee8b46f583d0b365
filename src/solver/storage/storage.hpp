#pragma once

#include "jet_order.hpp"
#include "kernels/core/core_arrays.hpp"
#include "solver/device/courier.hpp"
#include "state/slab.hpp"
#include "transfer.hpp"

#include <map>

namespace aqwake::kernels {
struct Workspace;
namespace volume {
struct Workspace;
}
} // namespace aqwake::kernels

namespace aqwake::solver {

/// How an executor wants the work divided.
struct Division {
  int lanes = 1;
  int parts = 1;                ///< of each family's jets, at most
  bool shared_grids = false;    ///< a family's parts deposit on one grid, atomically
  bool streams_history = false; ///< it lies in the host's memory
};

/// Owns the arrays of one slab. It fills the core's constants; beams and modules fill their own.
class Storage {
public:
  Storage(const state::Problem& problem, const JetOrder& order, const state::Slab& slab,
          const Division& division);
  ~Storage();
  Storage(const Storage&) = delete;
  Storage& operator=(const Storage&) = delete;

  /// The handles, on the host and as kernels read them.
  const kernels::Workspace& workspace() const { return *workspace_; }
  const kernels::Workspace* on_device() const;
  const kernels::CoreArrays& core() const;
  const kernels::CoreArrays* core_on_device() const;
  /// Null unless the grid is a volume.
  const kernels::volume::Workspace* volume() const { return volume_.get(); }
  const kernels::volume::Workspace* volume_on_device() const;

  /// The arrays with that life, but for empty ones.
  std::vector<kernels::ArrayEntry> entries(kernels::Life life) const;
  Courier& courier() const { return *courier_; }
  const std::vector<kernels::JetPart>& parts() const { return parts_; }

  /// A lane's field on the nodes, without its margins.
  DeviceSpan<double> nodes_of(int lane, kernels::NodeField field) const;
  /// The window's layers that lie in this slab are those from this one on, in this number.
  int first_layer() const;
  int layers() const;

  /// Gives the pool and the arrays beside it room for so many particles, and forgets their values.
  void reallocate_pool(std::size_t particles, int snapshots);

private:
  std::byte* allocate(const std::string& name, std::size_t bytes);
  void load_lines(const state::Problem& problem, const JetOrder& order);
  void publish();

  state::Slab slab_;
  std::vector<kernels::JetPart> parts_;
  std::vector<kernels::DepositGrid> grids_;
  std::map<std::string, std::shared_ptr<std::byte>> memory_;
  std::unique_ptr<kernels::Registry> registry_;
  std::unique_ptr<kernels::Workspace> workspace_;
  std::unique_ptr<kernels::volume::Workspace> volume_;
  std::unique_ptr<Courier> courier_;
};

/// One lane's or one layer's part of an array.
inline DeviceSpan<std::byte> copy_of(const kernels::ArrayEntry& entry, int index) {
  const auto bytes = static_cast<std::size_t>(entry.bytes);
  return {entry.data + index * bytes, bytes};
}

} // namespace aqwake::solver
