// The module quarterwave._core: plans that run on addresses. The package's Python code works out their
// problems, and sees to it that the arrays match them. A device of -1 is the host.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "host/api/transform_plan.hpp"
#include "host/cpu/thread_count.hpp"
#include "host/operators/convolution.hpp"
#include "host/operators/exact.hpp"
#include "host/operators/poisson.hpp"
#include "interfaces/python/src/hermitian.hpp"

namespace nb = nanobind;

namespace qw::detail {
namespace {

using Extents = std::vector<std::int64_t>;

/// Of element zero of a NumPy array, or given as a number.
void* address_of(nb::handle array) {
  if (PyLong_Check(array.ptr())) return PyLong_AsVoidPtr(array.ptr());
  Py_buffer view;
  if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_STRIDES) != 0) throw nb::python_error();
  void* address = view.buf;
  PyBuffer_Release(&view);
  return address;
}

Data data_at(nb::handle array) { return {address_of(array), -1, true}; }

Stream stream_at(std::uintptr_t handle) {
  return reinterpret_cast<CUstream_st*>(handle);  // NOLINT(performance-no-int-to-ptr)
}

Options options_on(int device, int threads) {
  Options options = options_for(device >= 0, threads);
  options.device = device;
  return options;
}

/// Each axis is its operation, length, two strides, and the start and count of each window. Each batch
/// dimension is a length and two strides.
void make_transform(TransformPlan* self, bool is_double, std::array<bool, 2> complex,
                    const std::vector<std::array<std::int64_t, 8>>& axes,
                    const std::vector<std::array<std::int64_t, 3>>& batch, int sign, double scale,
                    bool orthogonalize, int threads) {
  const auto storage = [](bool is_complex) { return is_complex ? Storage::interleaved : Storage::real; };
  Transform transform{
      precision_of(is_double), storage(complex[0]), storage(complex[1]), {}, {}, sign, scale, orthogonalize};
  for (const auto& [operation, length, from, to, first_read, read, first_written, written] : axes)
    transform.axes.push_back({static_cast<int>(transform.axes.size()),
                              static_cast<Operation>(operation),
                              length,
                              from,
                              to,
                              {first_read, read},
                              {first_written, written}});
  for (const auto& [length, from, to] : batch) transform.batch.push_back({length, from, to});
  new (self) TransformPlan({transform}, threads);
}

void run_transform(const TransformPlan& plan, nb::handle input, nb::handle output, bool may_overwrite,
                   int device, std::uintptr_t stream) {
  const TransformArguments arguments{.input = {address_of(input), -1, may_overwrite},
                                     .output = data_at(output),
                                     .stream = stream_at(stream),
                                     .on_device = device >= 0};
  const nb::gil_scoped_release unlocked;
  plan.run(0, arguments);
}

/// Each dimension is a length and a stride.
void make_completion(HermitianCompletion* self, bool is_double,
                     const std::vector<std::array<std::int64_t, 2>>& axes,
                     const std::vector<std::array<std::int64_t, 2>>& batch, int threads) {
  const auto dimensions = [](const auto& pairs) {
    std::vector<Dimension> all;
    for (const auto& [length, stride] : pairs) all.push_back({length, stride, stride});
    return all;
  };
  new (self) HermitianCompletion(precision_of(is_double), dimensions(axes), dimensions(batch), threads);
}

void run_completion(const HermitianCompletion& completion, nb::handle spectrum, int device,
                    std::uintptr_t stream) {
  void* address = address_of(spectrum);
  const nb::gil_scoped_release unlocked;
  completion.run(address, device >= 0, stream_at(stream));
}

using Reals = std::vector<double>;
using AxisTuple =
    std::tuple<int, double, std::uint8_t, std::uint8_t, std::uint8_t, Reals, std::array<Reals, 3>>;

PoissonProblem poisson_problem(const Extents& shape, const std::vector<AxisTuple>& axes, double shift,
                               bool spectral) {
  PoissonProblem problem{shape, {}, shift, spectral ? Eigenvalues::spectral : Eigenvalues::finite_difference};
  for (const auto& [index, spacing, low, high, grid, widths, rows] : axes) {
    problem.axes.push_back({index,
                            spacing,
                            static_cast<Boundary>(low),
                            static_cast<Boundary>(high),
                            static_cast<Grid>(grid),
                            widths,
                            {rows[0], rows[1], rows[2]}});
  }
  return problem;
}

void check_poisson(bool is_double, const Extents& shape, const std::vector<AxisTuple>& axes, double shift,
                   bool spectral) {
  const PoissonModel checked(poisson_problem(shape, axes, shift, spectral), precision_of(is_double));
}

void make_poisson(PoissonPlan* self, bool is_double, const Extents& shape, const std::vector<AxisTuple>& axes,
                  double shift, bool spectral, const Extents& source_strides, const Extents& solution_strides,
                  int device, int threads) {
  PoissonProblem problem = poisson_problem(shape, axes, shift, spectral);
  problem.source_strides = source_strides;
  problem.solution_strides = solution_strides;
  const nb::gil_scoped_release unlocked;
  new (self) PoissonPlan(precision_of(is_double), problem, options_on(device, threads));
}

void run_poisson(const PoissonPlan& plan, nb::handle source, nb::handle solution,
                 const std::vector<std::tuple<int, bool, nb::object>>& walls, double shift,
                 std::uintptr_t stream) {
  std::vector<Face> faces;
  faces.reserve(walls.size());
  for (const auto& [axis, high, values] : walls)
    faces.push_back({axis, high ? Side::high : Side::low, data_at(values)});
  const std::array arrays{data_at(source), data_at(solution)};
  const nb::gil_scoped_release unlocked;
  plan.run(arrays[0], arrays[1], faces, stream_at(stream), {}, shift);
}

void make_convolution(ConvolutionPlan* self, bool is_double, bool complex, const Extents& signal_shape,
                      const Extents& kernel_shape, std::uint8_t mode, bool correlate,
                      const std::vector<int>& axes, const Extents& signal_strides,
                      const Extents& kernel_strides, int device, int threads) {
  new (self) ConvolutionPlan(
      {is_double, complex, true},
      {signal_shape, kernel_shape, static_cast<Mode>(mode), correlate, axes, signal_strides, kernel_strides},
      options_on(device, threads));
}

void run_convolution(const ConvolutionPlan& plan, nb::handle signal, nb::handle kernel, nb::handle spectrum,
                     nb::handle result, std::uintptr_t stream) {
  const std::array arrays{data_at(signal), data_at(kernel), data_at(spectrum), data_at(result)};
  const nb::gil_scoped_release unlocked;
  plan.transform(arrays[1], arrays[2], stream_at(stream), {});
  plan.run(arrays[0], arrays[2], arrays[3], stream_at(stream), {});
}

void convolve_exact(nb::handle first, std::int64_t first_length, nb::handle second,
                    std::int64_t second_length, nb::handle result, int device, std::uintptr_t stream,
                    int threads) {
  const std::array arrays{data_at(first), data_at(second), data_at(result)};
  const nb::gil_scoped_release unlocked;
  ExactConvolutionPlan(first_length, second_length, options_on(device, threads))
      .run(arrays[0], arrays[1], arrays[2], nullptr, stream_at(stream), {});
}

/// Whether writing would be allowed, and would reach the array itself. Before DLPack 1.0 no capsule says no.
bool is_writable(nb::handle capsule) {
  struct VersionedHead {
    std::array<std::uint32_t, 2> version;
    void* context;
    void (*deleter)(void*);
    std::uint64_t flags;
  };
  constexpr std::uint64_t read_only = 1;
  constexpr std::uint64_t copied = 2;
  constexpr const char* name = "dltensor_versioned";
  if (PyCapsule_IsValid(capsule.ptr(), name) == 0) return true;
  const auto* head = static_cast<const VersionedHead*>(PyCapsule_GetPointer(capsule.ptr(), name));
  return (head->flags & (read_only | copied)) == 0;
}

/// What a DLPack capsule describes, and an object that keeps it alive.
nb::tuple open_capsule(nb::handle capsule) {
  const bool writable = is_writable(capsule);
  nb::ndarray<nb::ro> array;
  if (!nb::try_cast(capsule, array))
    throw nb::type_error("__dlpack__ did not give a DLPack capsule that can be read");
  const nb::capsule owner(new nb::ndarray<nb::ro>(array),
                          [](void* held) noexcept { delete static_cast<nb::ndarray<nb::ro>*>(held); });
  return nb::make_tuple(owner, reinterpret_cast<std::uintptr_t>(array.data()),
                        Extents(array.shape_ptr(), array.shape_ptr() + array.ndim()),
                        Extents(array.stride_ptr(), array.stride_ptr() + array.ndim()), array.dtype().code,
                        array.dtype().bits, writable);
}

/// A new row-major array on a device, and its address.
nb::tuple new_device_array(const std::vector<std::size_t>& shape, std::size_t bytes, std::uint8_t code,
                           std::uint8_t bits, int device) {
  auto buffer = std::make_unique<Buffer<std::byte>>(std::max<std::size_t>(bytes, 1), Memory::device, device);
  void* data = buffer->data();
  const nb::capsule owner(buffer.release(),
                          [](void* held) noexcept { delete static_cast<Buffer<std::byte>*>(held); });
  const nb::ndarray<nb::array_api> array(data, shape.size(), shape.data(), owner, nullptr, {code, bits, 1},
                                         nb::device::cuda::value, device);
  return nb::make_tuple(array, reinterpret_cast<std::uintptr_t>(data));
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InvalidArgument& error) {
    PyErr_SetString(PyExc_ValueError, error.what());
  } catch (const OutOfMemory& error) {
    PyErr_SetString(PyExc_MemoryError, error.what());
  }
}

void define(nb::module_& module) {
  nb::set_leak_warnings(false);  // cached plans live until the process ends
  nb::register_exception_translator(translate);
  const nb::exception<CudaError> cuda_error(module, "CudaError", PyExc_RuntimeError);

  nb::class_<TransformPlan>(module, "Transform")
      .def("__init__", make_transform)
      .def("run", run_transform)
      .def("table_bytes", &TransformPlan::table_bytes, nb::call_guard<nb::gil_scoped_release>());
  nb::class_<HermitianCompletion>(module, "Completion")
      .def("__init__", make_completion)
      .def("run", run_completion);
  nb::class_<PoissonPlan>(module, "Poisson")
      .def("__init__", make_poisson)
      .def("run", run_poisson)
      .def("table_bytes", [](const PoissonPlan& plan) { return plan.executor().table_bytes(); });
  nb::class_<ConvolutionPlan>(module, "Convolution")
      .def("__init__", make_convolution)
      .def("run", run_convolution)
      .def("table_bytes", [](const ConvolutionPlan& plan) { return plan.executor().table_bytes(); })
      .def("result_shape", [](const ConvolutionPlan& plan) { return plan.result().shape; })
      .def("spectrum_size", [](const ConvolutionPlan& plan) { return plan.spectrum().elements; });
  module.def("check_poisson", check_poisson);
  module.def("convolve_exact", convolve_exact);
  module.attr("version") = QW_VERSION;
  module.def("table_budget", table_budget);
  module.def("default_threads", cpu::default_threads);
  module.def("cpu_target", cpu::target_name);
  module.def("next_fast_length", next_fast_length);
  module.def("open_capsule", open_capsule);
  module.def("new_device_array", new_device_array);
  module.def(
      "synchronize",
      [](int device, std::uintptr_t stream) {
        gpu::synchronize({gpu::MemorySpace::device, device}, stream_at(stream));
      },
      nb::call_guard<nb::gil_scoped_release>());
}

}  // namespace
}  // namespace qw::detail

NB_MODULE(_core, module) { qw::detail::define(module); }  // NOLINT
