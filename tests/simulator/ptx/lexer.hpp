// PTX tokens and types. A token is a view into the module's text: a word (dots included, so that
// `ld.global.f32` and `%tid.x` are one token each), a quoted string or one punctuation mark.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace qw::sim {

struct Type {
  enum Kind : std::uint8_t { untyped, unsigned_integer, signed_integer, floating, predicate };
  Kind kind = untyped;
  std::uint8_t bytes = 0;

  bool operator==(const Type&) const = default;
  [[nodiscard]] bool is_signed() const { return kind == signed_integer; }
  [[nodiscard]] bool is_float() const { return kind == floating; }
};

inline constexpr Type type_b32{Type::untyped, 4};
inline constexpr Type type_b64{Type::untyped, 8};
inline constexpr Type type_f32{Type::floating, 4};
inline constexpr Type type_f64{Type::floating, 8};
inline constexpr Type type_pred{Type::predicate, 4};

// From a name without its dot, such as "u32".
std::optional<Type> parse_type(std::string_view name);

bool is_literal(std::string_view token);
std::uint64_t literal_bits(std::string_view token, Type type = type_b64);

class Lexer {
 public:
  Lexer(std::string_view source, std::uint32_t first_line);

  // Empty at the end of the source.
  [[nodiscard]] std::string_view peek() const { return token_; }
  [[nodiscard]] std::uint32_t line() const { return line_; }
  std::string_view next();
  bool accept(std::string_view token);
  void expect(std::string_view token);
  void skip_line();
  void skip_statement();
  // At a `{`: the text up to and including its partner.
  std::string_view take_braces();
  [[noreturn]] void unexpected(std::string_view wanted) const;

 private:
  void skip_blanks();
  void advance();

  const char* position_;
  const char* end_;
  std::string_view token_;
  std::uint32_t line_;
};

}  // namespace qw::sim
