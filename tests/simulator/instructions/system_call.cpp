// The two functions that device code gets from the driver: assert's failure report, and printf.
#include <cstdio>

#include "instructions/lanewise.hpp"
#include "machine/access.hpp"

namespace qw::sim {
namespace {

class LaneReader {
 public:
  LaneReader(const Warp& warp, const Instruction& instruction, int lane)
      : warp_(warp), instruction_(instruction), lane_(lane) {}

  template <class T>
  [[nodiscard]] T at(U64 address) const {
    T value{};
    peek(warp_, instruction_, lane_, address, &value, sizeof value);
    return value;
  }

  template <class T>
  [[nodiscard]] T argument(int index) const {
    return at<T>(*warp_.row<U64>(instruction_.operands[index]));
  }

  [[nodiscard]] std::string string_at(U64 address) const {
    std::string characters;
    while (const char c = at<char>(address++)) characters += c;
    return characters;
  }

  // printf's values lie one after another, each aligned to its size.
  template <class T>
  T next(U64& cursor) const {
    cursor = round_up(cursor, sizeof(T)) + sizeof(T);
    return at<T>(cursor - sizeof(T));
  }

 private:
  const Warp& warp_;
  const Instruction& instruction_;
  int lane_;
};

void assertion_failed(Warp& warp, const Instruction& instruction, Mask lanes) {
  const LaneReader reader(warp, instruction, first_lane(lanes));
  warp.fault(instruction.line, first_lane(lanes), cudaErrorAssert,
             text("%s:%u: assertion `%s` failed", reader.string_at(reader.argument<U64>(1)).c_str(),
                  reader.argument<U32>(2), reader.string_at(reader.argument<U64>(0)).c_str()));
}

std::string convert(const LaneReader& reader, const std::string& specification, U64& cursor) {
  const char* format = specification.c_str();
  const char kind = specification.back();
  if (kind == '%') return "%";
  if (kind == 's') return text(format, reader.string_at(reader.next<U64>(cursor)).c_str());
  if (std::string_view("aAeEfFgG").find(kind) != std::string_view::npos)
    return text(format, reader.next<double>(cursor));
  if (specification.find_first_of("lzp") != std::string::npos) return text(format, reader.next<U64>(cursor));
  return text(format, reader.next<U32>(cursor));
}

void print(Warp& warp, const Instruction& instruction, Mask lanes) {
  for (const int lane : LaneRange(lanes)) {
    const LaneReader reader(warp, instruction, lane);
    const std::string format = reader.string_at(reader.argument<U64>(0));
    U64 cursor = reader.argument<U64>(1);
    std::string output;
    for (std::size_t i = 0; i < format.size(); ++i) {
      const std::size_t last =
          format[i] == '%' ? format.find_first_not_of("-+ #0123456789.hlz", i + 1) : std::string::npos;
      if (last == std::string::npos ||
          std::string_view("%cdiouxXpsaAeEfFgG").find(format[last]) == std::string_view::npos) {
        output += format[i];
      } else {
        output += convert(reader, format.substr(i, last - i + 1), cursor);
        i = last;
      }
    }
    std::fputs(output.c_str(), stdout);
  }
}

}  // namespace

bool decode_system_call(Builder& builder, std::string_view name, const std::vector<U64>& arguments) {
  const auto argument = [&](int index) { return builder.constant(arguments[index], type_b64); };
  if (name == "__assertfail" && arguments.size() == 5) {
    builder.emit(assertion_failed, {}, {argument(0), argument(1), argument(2)});
    builder.end_block(Exit::finish);
  } else if (name == "vprintf" && arguments.size() == 2) {
    builder.emit(print, {}, {argument(0), argument(1)});
  } else {
    return false;
  }
  return true;
}

}  // namespace qw::sim
