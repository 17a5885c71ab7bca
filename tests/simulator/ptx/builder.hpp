// Assembles a DecodedKernel: resolves names to operands, and appends instructions and basic blocks.
#pragma once

#include <map>

#include "machine/program.hpp"
#include "ptx/statement.hpp"

namespace qw::sim {

// Gives the device address of a module's .global or .const variable.
class Linker {
 public:
  virtual std::uint64_t address_of(const Variable& variable) = 0;

 protected:
  ~Linker() = default;
};

enum class RegisterClass : std::uint8_t { narrow, wide, predicate };

class Builder {
 public:
  using Operands = std::initializer_list<Operand>;

  struct Name {
    std::string_view text;
    bool is_register = false;
    std::uint32_t range = 0;  // n for `%r<n>`
    std::uint64_t value = 0;  // the first register's number, or the variable's address
  };

  // What to restore when a scope closes.
  struct ScopeMark {
    std::size_t names;
    std::size_t first_visible_name;
    std::uint32_t local_top;
  };

  Builder(const Module& module, Linker& linker, const Function& kernel);
  DecodedKernel finish();

  // Names
  ScopeMark open_scope(bool hides_outer_names);
  void close_scope(const ScopeMark& mark);
  void declare_registers(std::string_view name, std::uint32_t range, Type type);
  void declare(const Variable& variable);
  void bind(std::string_view name, std::uint64_t address);
  std::uint64_t address_of(std::string_view name);
  [[nodiscard]] bool is_predicate(std::string_view name) const;

  // Operands. A source narrower than 32 bits arrives extended as its type says; a result bound for a
  // register wider than its type is extended after the statement.
  Operand source(std::string_view token, Type type);
  Operand source(const OperandText& argument, Type type);
  Operand result(std::string_view token, Type type);
  Operand result(const OperandText& argument, Type type) { return result(argument.items[0], type); }
  Operand temporary(Type type);
  Operand constant(std::uint64_t bits, Type type);
  Operand extended(Operand value, Type type);
  // Fills in the address operand at `position`, and the offset, of an access that is yet to be appended.
  void set_address(Instruction& access, int position, const OperandText& argument);

  // Instructions
  void begin_statement(std::uint32_t line, Operand guard, bool guard_negated);
  void end_statement();
  void append(Instruction instruction);
  void emit(Handler handler, Operands results, Operands sources, std::int32_t immediate = 0);
  // Emits into a new temporary.
  Operand compute(Handler handler, Type type, Operands sources, std::int32_t immediate = 0);
  // The common shape: argument 0 is the result, and the others are sources of the given types.
  void emit(Handler handler, const Statement& statement, Type result_type, std::initializer_list<Type> types,
            std::int32_t immediate = 0);

  // Blocks
  [[nodiscard]] std::uint32_t block_index() const { return program_.blocks.size() - 1; }
  BasicBlock& block(std::uint32_t index) { return program_.blocks[index]; }
  BasicBlock& block() { return program_.blocks.back(); }
  // Closes the current block, with the new one as its successor 0, and returns the closed one's index.
  std::uint32_t end_block(Exit exit);

 private:
  struct Widening {
    Operand to;
    Operand from;
    Type type;
  };

  [[nodiscard]] std::optional<Name> find(std::string_view token) const;
  std::uint64_t place_shared(const Variable& variable);
  Operand symbol(std::string_view token, Type type);
  Operand new_constant(std::uint64_t bits, bool wide);
  void fill_constant(Operand operand, std::uint64_t bits, bool wide);
  [[nodiscard]] bool is_wide(Operand operand) const;

  const Module& module_;
  Linker& linker_;
  DecodedKernel program_;
  std::vector<RegisterClass> registers_;
  std::vector<Name> names_;
  std::size_t first_visible_name_ = 0;
  std::uint32_t local_top_ = 0;
  std::map<const char*, std::uint64_t> shared_offsets_;  // by the place of the declaration in the text
  std::map<std::uint64_t, Operand> constants_[2];        // narrow, wide
  Operand dynamic_shared_[2];                            // known only once all static arrays are placed
  std::uint32_t dynamic_shared_alignment_ = 1;
  std::vector<Widening> widenings_;
  std::uint32_t line_ = 0;
  Operand guard_ = always;
  bool guard_negated_ = false;
};

}  // namespace qw::sim
