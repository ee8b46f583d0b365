#include "mpi_link.hpp"

#include <mpi.h>

#include <algorithm>
#include <cstdlib>
#include <deque>

namespace aqwake::parallel {
namespace {

using solver::Message;

/// MPI counts in int, so a message goes in pieces. All but its last have the tag `more`.
constexpr std::size_t piece_bytes = std::size_t{1} << 30;
enum Tag { whole, more };

/// A slab may run this far ahead of the next: several groups of lanes, in bounded memory.
constexpr std::size_t most_queued_messages = 512;
constexpr std::size_t most_queued_bytes = std::size_t{256} << 20;
/// So many are received before they are asked for, while the device works.
constexpr std::size_t most_early_pieces = 2;

class MpiLink : public solver::SlabLink {
public:
  MpiLink() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  ~MpiLink() override { flush(); }
  MpiLink(const MpiLink&) = delete;
  MpiLink& operator=(const MpiLink&) = delete;

  int slab() const override { return rank_; }
  int slabs() const override { return size_; }

  void send(Message&& message) override {
    while (queue_.size() >= most_queued_messages || queued_bytes_ > most_queued_bytes) {
      wait_for_oldest();
    }
    Sending& sending = queue_.emplace_back(Sending{std::move(message), {}});
    const std::size_t size = sending.message.size();
    queued_bytes_ += size;
    for (std::size_t sent = 0; sent == 0 || sent < size; sent += piece_bytes) {
      const std::size_t bytes = std::min(piece_bytes, size - sent);
      MPI_Isend(sending.message.data() + sent, static_cast<int>(bytes), MPI_BYTE, rank_ + 1,
                sent + bytes < size ? more : whole, MPI_COMM_WORLD,
                &sending.requests.emplace_back());
    }
  }

  Message receive() override {
    Message message;
    for (bool ended = false; !ended; inbox_.pop_front()) {
      if (inbox_.empty()) {
        MPI_Status status{};
        MPI_Probe(rank_ - 1, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
        start_receiving(status);
      }
      Piece& piece = inbox_.front();
      MPI_Wait(&piece.request, MPI_STATUS_IGNORE);
      ended = piece.last;
      if (message.empty()) {
        message = std::move(piece.bytes);
      } else {
        message.insert(message.end(), piece.bytes.begin(), piece.bytes.end());
      }
    }
    return message;
  }

  void progress() override {
    for (int arrived = 1; rank_ > 0 && arrived != 0 && inbox_.size() < most_early_pieces;) {
      MPI_Status status{};
      MPI_Iprobe(rank_ - 1, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
      if (arrived != 0) {
        start_receiving(status);
      }
    }
    for (Piece& piece : inbox_) {
      int done = 0;
      MPI_Test(&piece.request, &done, MPI_STATUS_IGNORE);
    }
    while (!queue_.empty()) {
      std::vector<MPI_Request>& requests = queue_.front().requests;
      int done = 0;
      MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE);
      if (done == 0) {
        return;
      }
      wait_for_oldest();
    }
  }

  double maximum(double value) override {
    flush();
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return value;
  }

  void abort(int status) override {
    if (size_ > 1) {
      MPI_Abort(MPI_COMM_WORLD, status);
    }
  }

private:
  struct Sending {
    Message message;
    std::vector<MPI_Request> requests;
  };

  struct Piece {
    Message bytes;
    bool last = true;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  void start_receiving(MPI_Status& status) {
    int bytes = 0;
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    Piece& piece = inbox_.emplace_back(Piece{Message(bytes), status.MPI_TAG == whole});
    MPI_Irecv(piece.bytes.data(), bytes, MPI_BYTE, rank_ - 1, status.MPI_TAG, MPI_COMM_WORLD,
              &piece.request);
  }

  void wait_for_oldest() {
    std::vector<MPI_Request>& requests = queue_.front().requests;
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    queued_bytes_ -= queue_.front().message.size();
    queue_.pop_front();
  }

  void flush() {
    while (!queue_.empty()) {
      wait_for_oldest();
    }
  }

  int rank_ = 0, size_ = 1;
  std::deque<Piece> inbox_;
  std::deque<Sending> queue_;
  std::size_t queued_bytes_ = 0;
};

} // namespace

World join_mpi_world() {
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0) {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    std::atexit([] { MPI_Finalize(); });
  }
  World world;
  world.link = std::make_unique<MpiLink>();
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_rank(node, &world.local_rank);
  MPI_Comm_size(node, &world.local_ranks);
  MPI_Comm_free(&node);
  return world;
}

} // namespace aqwake::parallel
