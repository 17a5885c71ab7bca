// The wisdom calls of one precision. We have none to keep. If we hide an FFTW, they read and write its
// wisdom, which its MPI plans use, and which a program that saves what it has loaded must not lose.

namespace {

std::string exported_wisdom() {
  auto* theirs = hidden_function(QW_FFTW(export_wisdom_to_string), QW_FFTW_PREFIX "export_wisdom_to_string");
  const std::unique_ptr<char, void (*)(void*)> text(theirs == nullptr ? nullptr : theirs(), std::free);
  return text ? text.get() : std::string(no_wisdom);
}

template <class Next>
void import_wisdom(const Next& next) {
  const std::string text = read_wisdom(next);
  auto* theirs =
      hidden_function(QW_FFTW(import_wisdom_from_string), QW_FFTW_PREFIX "import_wisdom_from_string");
  if (theirs != nullptr && text != no_wisdom && theirs(text.c_str()) == 0)
    refuse("the FFTW in this process does not accept the wisdom");
}

void import_wisdom_from(FILE* file) {
  import_wisdom([&] { return std::fgetc(file); });
}

}  // namespace

// NOLINTBEGIN(misc-definitions-in-headers): one file includes it
#pragma GCC visibility push(default)
extern "C" {

int QW_FFTW(export_wisdom_to_filename)(const char* path) {
  return attempt([&] {
    const std::string text = exported_wisdom();
    File file = open_file(path, "w");
    write_text(text, file.get());
    if (std::fclose(file.release()) != 0) refuse("cannot write ", path, ": ", std::strerror(errno));
  });
}

void QW_FFTW(export_wisdom_to_file)(FILE* file) {
  insist(__func__, [&] { write_text(exported_wisdom(), file); });
}

char* QW_FFTW(export_wisdom_to_string)() {
  char* text = nullptr;
  attempt([&] { text = copy_of(exported_wisdom()); });
  return text;
}

void QW_FFTW(export_wisdom)(QW_FFTW(write_char_func) write, void* data) {
  insist(__func__, [&] {
    for (const char letter : exported_wisdom()) required(write, "the function that writes")(letter, data);
  });
}

int QW_FFTW(import_system_wisdom)() { return pass_on_with_status(__func__); }

int QW_FFTW(import_wisdom_from_filename)(const char* path) {
  return attempt([&] { import_wisdom_from(open_file(path, "r").get()); });
}

int QW_FFTW(import_wisdom_from_file)(FILE* file) {
  return attempt([&] { import_wisdom_from(required(file, "the file")); });
}

int QW_FFTW(import_wisdom_from_string)(const char* text) {
  return attempt([&] {
    required(text, "the wisdom");
    import_wisdom([&] { return *text == '\0' ? EOF : static_cast<unsigned char>(*text++); });
  });
}

int QW_FFTW(import_wisdom)(QW_FFTW(read_char_func) read, void* data) {
  return attempt([&] { import_wisdom([&] { return required(read, "the function that reads")(data); }); });
}

void QW_FFTW(forget_wisdom)() { pass_on(__func__); }

}  // extern "C"
#pragma GCC visibility pop
// NOLINTEND(misc-definitions-in-headers)
