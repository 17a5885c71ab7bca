#include "ptx/statement.hpp"

#include "failure.hpp"

namespace qw::sim {

Statement::Statement(std::string_view mnemonic, std::uint32_t line) : mnemonic_(mnemonic), line_(line) {
  std::size_t dot = mnemonic.find('.');
  opcode_ = mnemonic.substr(0, dot);
  while (dot != std::string_view::npos) {
    if (modifier_count_ == std::ssize(modifiers_)) unsupported();
    const std::size_t begin = dot + 1;
    dot = mnemonic.find('.', begin);
    modifiers_[modifier_count_++] = mnemonic.substr(begin, dot - begin);
  }
}

void Statement::parse_arguments(Lexer& lexer) {
  while (!lexer.accept(";")) {
    if (argument_count_ == std::ssize(arguments_) || (argument_count_ > 0 && !lexer.accept(",")))
      unsupported();
    OperandText& argument = arguments_[argument_count_++];
    const bool is_list = lexer.accept("{");
    const bool is_address = lexer.accept("[");
    argument.negated = lexer.accept("!");
    do {
      if (argument.count == std::ssize(argument.items)) unsupported();
      argument.items[argument.count++] = lexer.next();
    } while (lexer.accept(is_list ? "," : "|"));
    if (lexer.accept("+") || is_literal(lexer.peek())) {
      argument.offset = static_cast<std::int64_t>(literal_bits(lexer.next()));
    }
    if ((is_list && !lexer.accept("}")) || (is_address && !lexer.accept("]"))) unsupported();
  }
}

const OperandText& Statement::operator[](int index) const {
  if (index >= argument_count_) unsupported();
  return arguments_[index];
}

bool Statement::take(std::string_view modifier) {
  for (int i = 0; i < modifier_count_; ++i) {
    if (modifiers_[i] == modifier) {
      modifiers_[i] = {};
      return true;
    }
  }
  return false;
}

int Statement::take_one_of(std::initializer_list<std::string_view> choices) {
  int position = 0;
  for (const std::string_view choice : choices) {
    if (take(choice)) return position;
    ++position;
  }
  return -1;
}

void Statement::drop_prefixed(std::string_view prefix) {
  for (int i = 0; i < modifier_count_; ++i) {
    if (modifiers_[i].starts_with(prefix)) modifiers_[i] = {};
  }
}

Type Statement::take_type() {
  for (int i = 0; i < modifier_count_; ++i) {
    if (const auto type = parse_type(modifiers_[i])) {
      modifiers_[i] = {};
      return *type;
    }
  }
  unsupported();
}

bool Statement::has(std::string_view modifier) const {
  for (int i = 0; i < modifier_count_; ++i) {
    if (modifiers_[i] == modifier) return true;
  }
  return false;
}

void Statement::check_all_taken() const {
  for (int i = 0; i < modifier_count_; ++i) {
    if (!modifiers_[i].empty()) unsupported();
  }
}

void Statement::unsupported() const {
  fail(cudaErrorInvalidPtx, "PTX line %u: unknown instruction `%s`", line_, std::string(mnemonic_).c_str());
}

}  // namespace qw::sim
