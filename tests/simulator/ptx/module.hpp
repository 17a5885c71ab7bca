// An index of one PTX text: its variables and the signatures of its functions. Bodies stay text until a
// kernel is first needed.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "ptx/lexer.hpp"

namespace qw::sim {

enum class StateSpace : std::uint8_t { generic, global, constant, shared, local, parameter };

std::optional<StateSpace> parse_space(std::string_view name);

struct Variable {
  std::string_view name;
  StateSpace space = StateSpace::global;
  Type type;
  std::uint32_t alignment = 1;
  std::uint64_t size = 0;        // 0 for the open array of dynamic shared memory
  std::string_view initializer;  // the text after `=`, up to and including the `;`
};

// Reads `.align 8 .b8 name[24]`, which follows the name of a state space.
Variable parse_variable(Lexer& lexer, StateSpace space);

struct Function {
  std::string_view name;
  bool is_kernel = false;
  std::vector<Variable> results;
  std::vector<Variable> parameters;
  std::uint64_t max_threads = 0;             // .maxntid; 0 if absent
  std::array<unsigned, 3> required_block{};  // .reqntid; zeros if absent
  std::string_view body;
  std::uint32_t line = 0;
};

class Module {
 public:
  explicit Module(std::string source);
  Module(const Module&) = delete;
  Module& operator=(const Module&) = delete;

  // Null if the module defines none of that name.
  [[nodiscard]] const Function* function(std::string_view name) const;
  [[nodiscard]] const Variable* variable(std::string_view name) const;
  // The module without its other kernels.
  [[nodiscard]] std::string text_with_only(const Function& kernel) const;
  [[nodiscard]] int target() const { return target_; }

 private:
  void parse_function(Lexer& lexer, bool is_kernel);

  std::string source_;
  int target_ = 0;
  std::map<std::string_view, Function> functions_;
  std::map<std::string_view, Variable> variables_;
};

}  // namespace qw::sim
