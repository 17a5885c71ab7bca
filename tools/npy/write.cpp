#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <bit>
#include <cerrno>
#include <string_view>
#include <system_error>
#include <utility>

#include "tools/npy/array.hpp"
#include "tools/npy/header.hpp"

namespace qw::npy {
namespace {

namespace fs = std::filesystem;

void check(bool succeeded) {
  if (!succeeded) throw std::system_error(errno, std::generic_category());
}

/// Where a chain of links ends, whether or not a file is there yet.
fs::path follow_links(fs::path path) {
  while (fs::is_symlink(path)) path = path.parent_path() / fs::read_symlink(path);
  return path;
}

/// Collects the bytes beside the destination, and renames them over it on commit(). A pipe or a device has no
/// contents to keep and must not be replaced, so it is written directly.
class OutputFile {
 public:
  explicit OutputFile(const fs::path& path) : existing_(fs::status(path)) {
    if (fs::exists(existing_) && !fs::is_regular_file(existing_)) {
      descriptor_ = open(path.c_str(), O_WRONLY);
    } else {
      check(!fs::exists(existing_) || access(path.c_str(), W_OK) == 0);
      destination_ = follow_links(path);
      int attempt = 0;
      do {
        temporary_ = destination_.parent_path() / (".qw-" + std::to_string(attempt++) + ".tmp");
        descriptor_ =
            open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL, fs::exists(existing_) ? 0600 : 0666);
      } while (descriptor_ < 0 && errno == EEXIST);
    }
    check(descriptor_ >= 0);
  }

  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  ~OutputFile() {
    if (descriptor_ >= 0) close(descriptor_);
    if (!temporary_.empty()) unlink(temporary_.c_str());
  }

  void append(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
      check(written >= 0 || errno == EINTR);
      if (written > 0) bytes.remove_prefix(written);
    }
  }

  void commit() {
    check(close(std::exchange(descriptor_, -1)) == 0);
    if (temporary_.empty()) return;
    std::error_code ignored;  // some file systems have no permissions
    if (fs::exists(existing_)) fs::permissions(temporary_, existing_.permissions(), ignored);
    fs::rename(temporary_, destination_);
    temporary_.clear();
  }

 private:
  fs::file_status existing_;
  fs::path destination_;
  fs::path temporary_;
  int descriptor_ = -1;
};

template <class T>
void save_values(const fs::path& path, const Array& array, const std::vector<T>& values) {
  std::string descr = std::endian::native == std::endian::little ? "<" : ">";
  descr.append(std::is_floating_point_v<T> ? "f" : "c") += std::to_string(sizeof(T));
  OutputFile file(path);
  file.append(format_header({descr, array.fortran_order, array.shape}));
  file.append({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)});
  file.commit();
}

}  // namespace

void save(const fs::path& path, const Array& array) {
  try {
    std::visit([&](const auto& values) { save_values(path, array, values); }, array.values);
  } catch (const std::system_error& error) {
    throw Error(path.string() + ": cannot write: " + error.code().message());
  }
}

}  // namespace qw::npy
