#include "interfaces/fftw/other_library.hpp"

#include <dlfcn.h>
#include <link.h>

#include <memory>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "host/support/text.hpp"

namespace qw::detail::fftw {
namespace {

/// Leaves no message for the program's own dlerror().
void* look_up(void* library, const char* name) {
  void* found = dlsym(library, name);
  if (found == nullptr) std::ignore = dlerror();
  return found;
}

Dl_info library_at(const void* address) {
  Dl_info library{};
  dladdr(address, &library);
  return library;
}

/// It searches a loaded library and what that depends on, and gives null for a function of ours.
void* look_up_from(const std::string& path, const char* name) {
  const std::unique_ptr<void, int (*)(void*)> library(dlopen(path.c_str(), RTLD_LAZY | RTLD_NOLOAD), dlclose);
  if (!library) std::ignore = dlerror();
  void* found = library ? look_up(library.get(), name) : nullptr;
  const void* ours = library_at(reinterpret_cast<const void*>(&look_up_from)).dli_fbase;
  return found != nullptr && library_at(found).dli_fbase != ours ? found : nullptr;
}

/// From the loaded libraries whose paths contain `part`. They include those that were loaded with RTLD_LOCAL,
/// as Python's modules are, and that RTLD_NEXT does not see.
void* look_up_in_libraries(std::string_view part, const char* name) {
  struct LibrarySearch {
    std::string_view part;
    std::vector<std::string> paths;
  } search{part, {}};
  const auto add = [](dl_phdr_info* library, std::size_t /*size*/, void* state) {
    auto& [wanted, paths] = *static_cast<LibrarySearch*>(state);
    const std::string_view path = library->dlpi_name;
    try {
      if (!path.empty() && path.find(wanted) != std::string_view::npos) paths.emplace_back(path);
      return 0;
    } catch (const std::bad_alloc&) {
      return 1;
    }
  };
  if (dl_iterate_phdr(add, &search) != 0) throw std::bad_alloc();
  for (const std::string& path : search.paths) {
    if (void* found = look_up_from(path, name)) return found;
  }
  return nullptr;
}

}  // namespace

void* hidden_function(const char* name) {
  const char* mpi_library = std::string_view(name).starts_with("fftwf") ? "libfftw3f_mpi" : "libfftw3_mpi";
  void* under_mpi = look_up_in_libraries(mpi_library, name);
  return under_mpi != nullptr ? under_mpi : look_up(RTLD_NEXT, name);
}

void* function_of_other_planner(const char* name) {
  void* function = hidden_function(name);
  if (function == nullptr) function = look_up_in_libraries("", name);
  if (function == nullptr) {
    refuse("the plan was not made by Quarterwave, or has been destroyed, and no other loaded library has ",
           name);
  }
  std::ignore = dlopen(library_at(function).dli_fname, RTLD_LAZY | RTLD_NOLOAD);  // never closed
  return function;
}

}  // namespace qw::detail::fftw
