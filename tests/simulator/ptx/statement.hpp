// One instruction as written. A decoder takes the modifiers it understands; one left over makes the
// instruction unknown, so that none is ever ignored by accident.
#pragma once

#include <array>
#include <initializer_list>

#include "ptx/lexer.hpp"

namespace qw::sim {

// `%r1`, `!%p1`, `42`, `[%rd1+8]`, `{%f1, %f2}` or `%r1|%p1`.
struct OperandText {
  std::array<std::string_view, 4> items;
  int count = 0;
  std::int64_t offset = 0;
  bool negated = false;
};

class Statement {
 public:
  Statement(std::string_view mnemonic, std::uint32_t line);
  // Reads up to and including the `;`.
  void parse_arguments(Lexer& lexer);

  [[nodiscard]] std::string_view opcode() const { return opcode_; }
  [[nodiscard]] int size() const { return argument_count_; }
  const OperandText& operator[](int index) const;

  bool take(std::string_view modifier);
  // The position in `choices` of the modifier taken, or -1.
  int take_one_of(std::initializer_list<std::string_view> choices);
  void drop_prefixed(std::string_view prefix);
  // The leftmost type not yet taken.
  Type take_type();
  [[nodiscard]] bool has(std::string_view modifier) const;
  void check_all_taken() const;
  [[noreturn]] void unsupported() const;

 private:
  std::string_view mnemonic_;
  std::string_view opcode_;
  std::uint32_t line_;
  std::array<std::string_view, 10> modifiers_;  // a taken one is emptied
  int modifier_count_ = 0;
  std::array<OperandText, 6> arguments_;
  int argument_count_ = 0;
};

}  // namespace qw::sim
