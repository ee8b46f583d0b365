#include "transfer.hpp"

#include "solver/device/courier.hpp"

namespace aqwake::solver {

void copy_to_device(void* to, const void* from_host, std::size_t bytes) {
  Courier* courier = Courier::serving();
  if (bytes > 0 && !(courier != nullptr && courier->write(to, from_host, bytes))) {
    upload_now(to, from_host, bytes);
  }
}

void copy_to_host(void* to_host, const void* from, std::size_t bytes) {
  Courier* courier = Courier::serving();
  if (bytes > 0 && !(courier != nullptr && courier->read(to_host, from, bytes))) {
    download_now(to_host, from, bytes);
  }
}

void zero_on_device(void* first, std::size_t bytes) {
  Courier* courier = Courier::serving();
  if (bytes > 0 && !(courier != nullptr && courier->write(first, nullptr, bytes))) {
    zero_now(first, bytes);
  }
}

} // namespace aqwake::solver
