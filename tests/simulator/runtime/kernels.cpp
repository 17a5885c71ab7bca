#include "runtime/kernels.hpp"

#include "ptx/decoder.hpp"
#include "ptx/fatbin.hpp"
#include "runtime/allocator.hpp"
#include "runtime/devices.hpp"
#include "runtime/timed_launch.hpp"

namespace qw::sim {
namespace {

constexpr int every_device = -1;
constexpr int any_architecture = 0;

class ImageLinker final : public Linker {
 public:
  explicit ImageLinker(FatbinImage& image) : image_(image) {}
  std::uint64_t address_of(const Variable& variable) override { return image_.variable_address(variable); }

 private:
  FatbinImage& image_;
};

}  // namespace

FatbinImage::FatbinImage(std::string ptx) {
  modules_[any_architecture] = std::make_shared<Module>(std::move(ptx));
}

const Module& FatbinImage::module() {
  const int architecture = card().architecture;
  auto& module = modules_[fatbin_ != nullptr ? architecture : any_architecture];
  if (!module) module = std::make_shared<Module>(extract_ptx(fatbin_, architecture));
  if (module->target() > architecture) {
    fail(cudaErrorInvalidPtx, "the PTX is for sm_%d, but the device is sm_%d", module->target(),
         architecture);
  }
  return *module;
}

const Variable& FatbinImage::variable(const std::string& name) {
  const Variable* found = module().variable(name);
  if (found == nullptr) fail(cudaErrorSymbolNotFound, "the module has no variable `%s`", name.c_str());
  return *found;
}

std::uint64_t FatbinImage::variable_address(const Variable& variable) {
  const std::string name(variable.name);
  for (const int device : {this_thread().device, every_device}) {
    if (const auto found = addresses_.find({name, device}); found != addresses_.end()) return found->second;
  }
  if (variable.size == 0) fail(cudaErrorInvalidPtx, "`%s` is defined in another module", name.c_str());
  const std::uint64_t address = address_of(allocate(variable.size, MemoryKind::variable));
  addresses_[{name, this_thread().device}] = address;
  initialize(variable, address);
  return address;
}

std::uint64_t FatbinImage::make_managed(const std::string& name) {
  const Variable& declared = variable(name);
  const std::uint64_t address = address_of(allocate(declared.size, MemoryKind::managed));
  addresses_[{name, every_device}] = address;
  initialize(declared, address);
  return address;
}

// An element is a number, or another variable's address: `name`, `generic(name)`, either with `+ offset`.
void FatbinImage::initialize(const Variable& variable, std::uint64_t address) {
  memory().find(address)->belongs_to_module = true;
  memory().fill(address, 0, variable.size);
  if (variable.initializer.empty()) return;
  Lexer lexer(variable.initializer, 0);
  while (!lexer.accept(";")) {
    if (lexer.accept("{") || lexer.accept("}") || lexer.accept(",")) continue;
    std::uint64_t value = 0;
    if (is_literal(lexer.peek())) {
      value = literal_bits(lexer.next(), variable.type);
    } else {
      if (lexer.accept("generic")) lexer.expect("(");
      value = variable_address(this->variable(std::string(lexer.next())));
      lexer.accept(")");
      if (lexer.accept("+")) value += literal_bits(lexer.next());
    }
    if (lexer.peek() == "(") lexer.unexpected("a plain initial value");
    memory().copy(address, address_of(&value), variable.type.bytes);
    address += variable.type.bytes;
  }
}

void FatbinImage::release_variables() {
  for (const auto& [key, address] : addresses_) {
    if (Allocation* allocation = memory().find(address)) release(*allocation);
  }
  addresses_.clear();
}

const std::shared_ptr<const DecodedKernel>& Kernel::program() {
  auto& program = programs[{card().architecture, this_thread().device}];
  if (program) return program;
  const Module& module = image->module();
  const Function* function = module.function(name);
  if (function == nullptr) fail(cudaErrorInvalidDeviceFunction, "the PTX has no kernel `%s`", name.c_str());
  ImageLinker linker(*image);
  return program = std::make_shared<DecodedKernel>(decode_kernel(module, *function, linker));
}

const std::shared_ptr<const sass::Code>& Kernel::machine_code() {
  auto& known = machine_codes[{card().architecture, this_thread().device}];
  if (known) return known;
  program();  // fails first if the kernel is missing
  const Module& module = image->module();
  sass::Code code = sass::assemble(module, *module.function(name), card().architecture);
  std::erase_if(code.bindings,
                [&](const sass::Binding& binding) { return module.variable(binding.variable) == nullptr; });
  for (sass::Binding& binding : code.bindings)
    binding.address += image->variable_address(image->variable(binding.variable));
  return known = std::make_shared<sass::Code>(std::move(code));
}

int Kernel::dynamic_shared_limit() {
  const int fixed = static_cast<int>(program()->static_shared_bytes);
  const auto chosen = dynamic_shared_limits.find(this_thread().device);
  if (chosen == dynamic_shared_limits.end()) return default_shared_limit - fixed;
  return std::min(chosen->second, card().shared_per_block_kib * 1024 - fixed);
}

int Kernel::max_threads() {
  const std::uint64_t declared = program()->max_threads;
  const int most =
      is_timed() ? std::min(max_threads_per_block, threads_within_registers(*this)) : max_threads_per_block;
  return declared != 0 && std::cmp_less(declared, most) ? static_cast<int>(declared) : most;
}

void Kernel::set_attribute(cudaFuncAttribute attribute, int value) {
  if (attribute == cudaFuncAttributePreferredSharedMemoryCarveout) {
    require(value >= -1 && value <= 100, "the carve-out must be -1 or a percentage");
    carve_out = value;
    return;
  }
  if (attribute != cudaFuncAttributeMaxDynamicSharedMemorySize) {
    fail(cudaErrorNotSupported, "function attribute %d is not simulated", attribute);
  }
  const int most = card().shared_per_block_kib * 1024 - static_cast<int>(program()->static_shared_bytes);
  if (value < 0 || value > most) {
    fail(cudaErrorInvalidValue, "kernel %s can have at most %d bytes of dynamic shared memory, asked for %d",
         readable_name(name).c_str(), most, value);
  }
  dynamic_shared_limits[this_thread().device] = value;
}

FatbinImage* Registry::add(std::shared_ptr<FatbinImage> image) {
  FatbinImage* const handle = image.get();
  images[handle] = std::move(image);
  return handle;
}

std::shared_ptr<FatbinImage> Registry::image(const void* handle) {
  const auto found = images.find(handle);
  if (found == images.end()) fail(cudaErrorInvalidResourceHandle, "%p is not a loaded module", handle);
  return found->second;
}

void Registry::unload(const void* handle) {
  const auto belongs = [handle](const auto& entry) { return entry.second.image.get() == handle; };
  std::erase_if(kernels, belongs);
  std::erase_if(symbols, belongs);
  images.erase(handle);
}

Kernel& Registry::kernel(const void* handle) {
  const auto found = kernels.find(handle);
  if (found == kernels.end()) fail(cudaErrorInvalidDeviceFunction, "%p is not a registered kernel", handle);
  return found->second;
}

const Symbol& Registry::symbol(const void* handle) {
  const auto found = symbols.find(handle);
  if (found == symbols.end()) fail(cudaErrorInvalidSymbol, "%p is not a registered device variable", handle);
  return found->second;
}

}  // namespace qw::sim
