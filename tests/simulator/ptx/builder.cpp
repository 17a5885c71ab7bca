#include "ptx/builder.hpp"

#include <cstring>

#include "failure.hpp"
#include "instructions/families.hpp"
#include "ptx/passes.hpp"

namespace qw::sim {

Builder::Builder(const Module& module, Linker& linker, const Function& kernel)
    : module_(module), linker_(linker) {
  program_.name = kernel.name;
  program_.max_threads = kernel.max_threads;
  program_.required_block = kernel.required_block;
  program_.target = module.target();
  program_.blocks.emplace_back();
  constant(all_lanes, type_b32);
  dynamic_shared_[0] = new_constant(0, false);
  dynamic_shared_[1] = new_constant(0, true);
  for (const Variable& parameter : kernel.parameters) {
    const auto offset = static_cast<std::uint32_t>(round_up(program_.parameter_bytes, parameter.alignment));
    program_.parameters.push_back({offset, static_cast<std::uint32_t>(parameter.size)});
    program_.parameter_bytes = offset + parameter.size;
    bind(parameter.name, parameter_window + offset);
  }
}

DecodedKernel Builder::finish() {
  block().end = program_.instructions.size();
  block().exit = Exit::finish;
  program_.dynamic_shared_offset = round_up(program_.static_shared_bytes, dynamic_shared_alignment_);
  program_.local_bytes = round_up(program_.local_bytes, 16);
  fill_constant(dynamic_shared_[0], program_.dynamic_shared_offset, false);
  fill_constant(dynamic_shared_[1], program_.dynamic_shared_offset, true);
  order_blocks(program_);
  allocate_registers(program_, registers_);
  return std::move(program_);
}

Builder::ScopeMark Builder::open_scope(bool hides_outer_names) {
  const ScopeMark mark{names_.size(), first_visible_name_, local_top_};
  if (hides_outer_names) first_visible_name_ = names_.size();
  return mark;
}

void Builder::close_scope(const ScopeMark& mark) {
  names_.resize(mark.names);
  first_visible_name_ = mark.first_visible_name;
  local_top_ = mark.local_top;
}

void Builder::declare_registers(std::string_view name, std::uint32_t range, Type type) {
  names_.push_back({name, true, range, registers_.size()});
  for (std::uint32_t i = 0; i < range || i == 0; ++i) temporary(type);
}

// The arguments of a call are private to a thread, so they live in its local memory.
void Builder::declare(const Variable& variable) {
  if (variable.space == StateSpace::shared) {
    bind(variable.name, place_shared(variable));
  } else if (variable.space == StateSpace::local || variable.space == StateSpace::parameter) {
    const std::uint64_t offset = round_up(local_top_, variable.alignment);
    local_top_ = offset + variable.size;
    if (local_top_ > program_.local_bytes) program_.local_bytes = local_top_;
    bind(variable.name, local_window + offset);
  } else {
    bind(variable.name, linker_.address_of(variable));
  }
}

void Builder::bind(std::string_view name, std::uint64_t address) {
  names_.push_back({name, false, 0, address});
}

std::uint64_t Builder::place_shared(const Variable& variable) {
  const auto [entry, is_new] = shared_offsets_.try_emplace(variable.name.data());
  if (is_new) {
    entry->second = round_up(program_.static_shared_bytes, variable.alignment);
    program_.static_shared_bytes = entry->second + variable.size;
  }
  return entry->second;
}

std::optional<Builder::Name> Builder::find(std::string_view token) const {
  std::size_t stem = token.size();
  while (stem > 0 && token[stem - 1] >= '0' && token[stem - 1] <= '9') --stem;
  std::uint64_t number = 0;
  for (const char digit : token.substr(stem)) number = 10 * number + (digit - '0');

  for (std::size_t i = names_.size(); i-- > first_visible_name_;) {
    const Name& name = names_[i];
    if (name.range == 0) {
      if (name.text == token) return name;
    } else if (stem < token.size() && number < name.range && name.text == token.substr(0, stem)) {
      return Name{token, true, 0, name.value + number};
    }
  }
  return std::nullopt;
}

std::uint64_t Builder::address_of(std::string_view name) {
  if (const auto found = find(name); found && !found->is_register) return found->value;
  const Variable* variable = module_.variable(name);
  if (variable == nullptr) {
    fail(cudaErrorInvalidPtx, "PTX line %u: unknown name `%s`", line_, std::string(name).c_str());
  }
  return variable->space == StateSpace::shared ? place_shared(*variable) : linker_.address_of(*variable);
}

bool Builder::is_predicate(std::string_view name) const {
  const auto found = find(name);
  return found && found->is_register && registers_[found->value] == RegisterClass::predicate;
}

Operand Builder::symbol(std::string_view token, Type type) {
  const Variable* variable = module_.variable(token);
  if (variable != nullptr && variable->space == StateSpace::shared && variable->size == 0) {
    if (variable->alignment > dynamic_shared_alignment_) dynamic_shared_alignment_ = variable->alignment;
    return dynamic_shared_[type.bytes == 8];
  }
  return constant(address_of(token), type);
}

bool Builder::is_wide(Operand operand) const { return registers_[operand / 2] == RegisterClass::wide; }

Operand Builder::source(std::string_view token, Type type) {
  if (is_literal(token)) {
    const std::uint64_t bits = literal_bits(token, type);
    if (type == type_pred) return constant(bits != 0 ? all_lanes : 0, type);
    const int spare = 64 - 8 * type.bytes;
    return constant(
        type.is_signed() ? static_cast<std::int64_t>(bits << spare) >> spare : bits << spare >> spare, type);
  }
  Operand value = always;
  if (const auto name = find(token); name && name->is_register) {
    value = 2 * name->value;
  } else if (const auto special = read_special_register(*this, token)) {
    value = *special;
  } else {
    return symbol(token, type);
  }
  if (type.bytes == 8 && !is_wide(value)) {
    fail(cudaErrorInvalidPtx, "PTX line %u: `%s` is not a 64-bit register", line_,
         std::string(token).c_str());
  }
  if (type.bytes < 8 && is_wide(value))
    value = compute(resize_handler(type_b32, type_b64), type_b32, {value});
  return extended(value, type);
}

Operand Builder::source(const OperandText& argument, Type type) {
  const Operand value = source(argument.items[0], type);
  if (argument.negated) return compute(predicate_handler(Logic::exclusive_or), type_pred, {value, always});
  if (argument.offset == 0) return value;
  return compute(add_handler(type), type, {value, constant(argument.offset, type)});
}

Operand Builder::extended(Operand value, Type type) {
  return type.bytes < 4 ? compute(resize_handler(type_b32, type), type_b32, {value}) : value;
}

Operand Builder::result(std::string_view token, Type type) {
  if (token == "_" || token.empty()) return temporary(type);
  const auto name = find(token);
  if (!name || !name->is_register || (type.bytes == 8 && !is_wide(2 * name->value))) {
    fail(cudaErrorInvalidPtx, "PTX line %u: `%s` is not a register of at least %d bits", line_,
         std::string(token).c_str(), 8 * type.bytes);
  }
  const Operand target = 2 * name->value;
  if (type.bytes == 8 || !is_wide(target)) return target;
  widenings_.push_back({target, temporary(type), type});
  return widenings_.back().from;
}

Operand Builder::temporary(Type type) {
  registers_.push_back(type == type_pred ? RegisterClass::predicate
                       : type.bytes == 8 ? RegisterClass::wide
                                         : RegisterClass::narrow);
  return 2 * (registers_.size() - 1);
}

Operand Builder::constant(std::uint64_t bits, Type type) {
  const bool wide = type.bytes == 8;
  const auto [entry, is_new] = constants_[wide].try_emplace(wide ? bits : bits & all_lanes);
  if (is_new) entry->second = new_constant(bits, wide);
  return entry->second;
}

Operand Builder::new_constant(std::uint64_t bits, bool wide) {
  const Operand operand = program_.constants.size() * sizeof(RegisterRow) + 1;
  program_.constants.resize(program_.constants.size() + (wide ? 2 : 1));
  fill_constant(operand, bits, wide);
  return operand;
}

void Builder::fill_constant(Operand operand, std::uint64_t bits, bool wide) {
  const std::size_t width = wide ? 8 : 4;
  char* const row = reinterpret_cast<char*>(program_.constants.data()) + operand - 1;
  for (int lane = 0; lane < warp_size; ++lane) std::memcpy(row + lane * width, &bits, width);
}

void Builder::set_address(Instruction& access, int position, const OperandText& argument) {
  const auto name = find(argument.items[0]);
  const bool in_register = name && name->is_register;
  access.narrow_address = in_register && !is_wide(2 * name->value);
  Operand base = source(argument.items[0], access.narrow_address ? type_b32 : type_b64);
  access.immediate = static_cast<std::int32_t>(argument.offset);
  if (access.immediate != argument.offset && !access.narrow_address) {
    base = compute(add_handler(type_b64), type_b64, {base, constant(argument.offset, type_b64)});
    access.immediate = 0;
  }
  access.operands[position] = base;
  // `.param` names both the kernel's parameters and a call's arguments; the address tells them apart.
  if (access.space == StateSpace::parameter && !access.narrow_address) access.space = StateSpace::generic;
}

void Builder::begin_statement(std::uint32_t line, Operand guard, bool guard_negated) {
  line_ = line;
  guard_ = guard;
  guard_negated_ = guard_negated;
}

void Builder::end_statement() {
  for (const auto& [to, from, type] : widenings_) {
    emit(resize_handler(type_b64, {type.kind, 4}), {to}, {extended(from, type)});
  }
  widenings_.clear();
}

void Builder::append(Instruction instruction) {
  instruction.guard = guard_;
  instruction.guard_negated = guard_negated_;
  instruction.line = line_;
  program_.instructions.push_back(instruction);
}

void Builder::emit(Handler handler, Operands results, Operands sources, std::int32_t immediate) {
  Instruction instruction{.handler = handler, .immediate = immediate};
  for (const Operand operand : results) instruction.operands[instruction.results++] = operand;
  int position = instruction.results;
  for (const Operand operand : sources) instruction.operands[position++] = operand;
  append(instruction);
}

Operand Builder::compute(Handler handler, Type type, Operands sources, std::int32_t immediate) {
  const Operand value = temporary(type);
  emit(handler, {value}, sources, immediate);
  return value;
}

void Builder::emit(Handler handler, const Statement& statement, Type result_type,
                   std::initializer_list<Type> types, std::int32_t immediate) {
  if (handler == nullptr || statement.size() != std::ssize(types) + 1) statement.unsupported();
  Instruction instruction{.handler = handler, .immediate = immediate, .results = 1};
  int position = 1;
  for (const Type type : types) {
    instruction.operands[position] = source(statement[position], type);
    ++position;
  }
  instruction.operands[0] = result(statement[0], result_type);
  append(instruction);
}

std::uint32_t Builder::end_block(Exit exit) {
  const std::uint32_t closed = block_index();
  const std::uint32_t boundary = program_.instructions.size();
  block().end = boundary;
  block().exit = exit;
  block().line = line_;
  if (exit != Exit::finish) block().successors.push_back(closed + 1);
  program_.blocks.emplace_back().begin = boundary;
  return closed;
}

}  // namespace qw::sim
