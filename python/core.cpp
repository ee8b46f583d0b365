// aqwake._core: the C++ library as it is. aqwake/_core.pyi declares it.

#include <aqwake/processes.hpp>
#include <aqwake/reference.hpp>
#include <aqwake/simulation.hpp>

#include <pybind11/pybind11.h>
#include <pybind11/stl/filesystem.h>

#include <exception>
#include <utility>

namespace {

namespace py = pybind11;
namespace fs = std::filesystem;
using namespace aqwake;

/// Messages quote the user's files and paths, which need not be UTF-8.
py::object decoded(const std::string& text) {
  return py::bytes(text).attr("decode")("utf-8", "replace");
}

py::list decoded(const std::vector<std::string>& texts) {
  py::list list;
  for (const auto& text : texts)
    list.append(decoded(text));
  return list;
}

void set_error(const char* type, const std::exception& error) {
  const py::object python_type = py::module_::import("aqwake.errors").attr(type);
  PyErr_SetObject(python_type.ptr(), decoded(error.what()).ptr());
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const InputError& error) {
    set_error("InputError", error);
  } catch (const RunError& error) {
    set_error("RunError", error);
  }
}

/// An exception from a callback or a signal handler must not unwind the solver. It waits here until
/// the run has stopped with a checkpoint.
class PythonCalls {
public:
  /// Whether the run may go on.
  template <class Call>
  bool operator()(const Call& call) {
    if (raised_)
      return false;
    const py::gil_scoped_acquire interpreter;
    try {
      return call();
    } catch (const py::error_already_set&) {
      raised_ = std::current_exception();
      return false;
    }
  }

  void rethrow() const {
    if (raised_)
      std::rethrow_exception(raised_);
  }

private:
  std::exception_ptr raised_;
};

void run(const Deck& deck, const fs::path& folder, int threads, bool resume, bool overwrite,
         bool verbose, const py::object& on_step) {
  RunOptions options;
  options.folder = folder;
  options.threads = threads;
  options.resume = resume;
  options.overwrite = overwrite;
  options.verbose = verbose;

  PythonCalls in_python;
  options.interrupted = [&] {
    return !in_python([] {
      if (PyErr_CheckSignals() != 0)
        throw py::error_already_set();
      return true;
    });
  };
  if (!on_step.is_none()) {
    options.on_step = [&](const StepInfo& step) {
      return in_python([&] {
        const py::bytes ez(reinterpret_cast<const char*>(step.axis_ez.data()),
                           step.axis_ez.size() * sizeof(double));
        return on_step(step.index, step.steps, step.s, step.density, step.dxi, ez).cast<bool>();
      });
    };
  }
  {
    const py::gil_scoped_release other_threads_go_on;
    Simulation(deck).run(options);
  }
  in_python.rethrow();
}

py::tuple check(const Deck& deck) {
  CheckReport report;
  on_this_process([&] { report = Simulation(deck).check(); });
  return py::make_tuple(decoded(report.text), report.steps, decoded(report.warnings));
}

} // namespace

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(translate);
  py::class_<Deck>(module, "Deck")
      .def_static("from_file", &Deck::from_file)
      .def_static("empty", [](const fs::path& folder) { return Deck::from_string("", folder); })
      .def("copy", [](const Deck& deck) { return deck; })
      .def("set", [](Deck& deck, const std::string& key,
                     const std::string& value) { deck.set(key, value); })
      .def("to_toml", [](const Deck& deck) { return py::bytes(deck.to_toml()); });
  module.def("run", &run);
  module.def("check", &check);
  module.def("version", &version);
}
