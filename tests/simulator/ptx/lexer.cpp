#include "ptx/lexer.hpp"

#include <bit>
#include <cstdlib>

#include "failure.hpp"

namespace qw::sim {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_word_character(char c) {
  return (c >= 'a' && c <= 'z') || is_digit(c) || c == '.' || c == '%' || c == '_' || c == '$' ||
         (c >= 'A' && c <= 'Z');
}

std::uint64_t float_bits(double value, Type type) {
  return type.bytes == 4 ? std::bit_cast<std::uint32_t>(static_cast<float>(value))
                         : std::bit_cast<std::uint64_t>(value);
}

}  // namespace

std::optional<Type> parse_type(std::string_view name) {
  if (name == "pred") return type_pred;
  if (name.size() < 2) return std::nullopt;
  const std::size_t kind = std::string_view("busf").find(name[0]);
  if (kind == std::string_view::npos) return std::nullopt;
  const std::string_view bits = name.substr(1);
  const std::uint8_t bytes = bits == "32" ? 4 : bits == "64" ? 8 : bits == "16" ? 2 : bits == "8" ? 1 : 0;
  if (bytes == 0 || (kind == Type::floating && bytes < 4)) return std::nullopt;
  return Type{static_cast<Type::Kind>(kind), bytes};
}

bool is_literal(std::string_view token) { return !token.empty() && (is_digit(token[0]) || token[0] == '-'); }

// The C conversions stop at the punctuation that follows every token.
std::uint64_t literal_bits(std::string_view token, Type type) {
  const char* digits = token.data();
  if (token.starts_with("0f") || token.starts_with("0F")) {
    const auto bits = static_cast<std::uint32_t>(std::strtoull(digits + 2, nullptr, 16));
    return type == type_f64 ? float_bits(std::bit_cast<float>(bits), type) : bits;
  }
  if (token.starts_with("0d") || token.starts_with("0D")) {
    const std::uint64_t bits = std::strtoull(digits + 2, nullptr, 16);
    return type == type_f32 ? float_bits(std::bit_cast<double>(bits), type) : bits;
  }
  if (type.is_float()) return float_bits(std::strtod(digits, nullptr), type);
  if (token.starts_with("0b")) return std::strtoull(digits + 2, nullptr, 2);
  return std::strtoull(digits, nullptr, 0);
}

Lexer::Lexer(std::string_view source, std::uint32_t first_line)
    : position_(source.data()), end_(source.data() + source.size()), line_(first_line) {
  advance();
}

std::string_view Lexer::next() {
  if (token_.empty()) unexpected("more text");
  const std::string_view token = token_;
  advance();
  return token;
}

bool Lexer::accept(std::string_view token) {
  if (token_ != token) return false;
  advance();
  return true;
}

void Lexer::expect(std::string_view token) {
  if (!accept(token)) unexpected(token);
}

void Lexer::skip_line() {
  while (position_ < end_ && *position_ != '\n') ++position_;
  advance();
}

void Lexer::skip_statement() {
  while (!accept(";")) next();
}

std::string_view Lexer::take_braces() {
  if (token_ != "{") unexpected("{");
  const char* const begin = token_.data();
  for (int depth = 1; depth > 0; ++position_) {
    skip_blanks();
    if (position_ == end_) unexpected("}");
    if (*position_ == '{') ++depth;
    if (*position_ == '}') --depth;
  }
  const std::string_view braced(begin, position_);
  advance();
  return braced;
}

void Lexer::unexpected(std::string_view wanted) const {
  fail(cudaErrorInvalidPtx, "PTX line %u: expected `%s`, got `%s`", line_, std::string(wanted).c_str(),
       std::string(token_).c_str());
}

void Lexer::skip_blanks() {
  while (position_ < end_) {
    if (static_cast<unsigned char>(*position_) <= ' ') {
      line_ += *position_++ == '\n';
    } else if (position_[0] == '/' && position_[1] == '/') {
      while (position_ < end_ && *position_ != '\n') ++position_;
    } else if (position_[0] == '/' && position_[1] == '*') {
      position_ += 2;
      while (position_ < end_ && (position_[0] != '*' || position_[1] != '/')) line_ += *position_++ == '\n';
      if (position_ < end_) position_ += 2;
    } else {
      return;
    }
  }
}

void Lexer::advance() {
  skip_blanks();
  const char* const begin = position_;
  if (position_ < end_) {
    const char first = *position_++;
    if (first == '"') {
      while (position_ < end_ && *position_ != '"') ++position_;
      if (position_ < end_) ++position_;
    } else if (is_word_character(first) || (first == '-' && is_digit(*position_))) {
      while (position_ < end_) {
        const bool qualifier = position_[0] == ':' && position_[1] == ':';  // as in L1::no_allocate
        if (!qualifier && !is_word_character(*position_)) break;
        position_ += qualifier ? 2 : 1;
      }
    }
  }
  token_ = {begin, position_};
}

}  // namespace qw::sim
