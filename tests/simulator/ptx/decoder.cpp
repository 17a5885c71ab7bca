// Walks a kernel's body: declarations, labels and control flow. Calls are expanded in place, so a running
// warp has no call stack.
#include "ptx/decoder.hpp"

#include "failure.hpp"
#include "instructions/families.hpp"
#include "machine/warp.hpp"

namespace qw::sim {
namespace {

void take_branch(Warp& warp, const Instruction& /*instruction*/, Mask lanes) { warp.taken = lanes; }

void select_target(Warp& warp, const Instruction& instruction, Mask lanes) {
  const auto* index = warp.row<std::uint32_t>(instruction.operands[0]);
  for (const int lane : LaneRange(lanes)) {
    if (index[lane] >= static_cast<std::uint32_t>(instruction.immediate)) {
      warp.fault(instruction.line, lane, cudaErrorIllegalInstruction,
                 text("brx.idx index %u is outside its %d targets", index[lane], instruction.immediate));
    }
    warp.selector[lane] = index[lane];
  }
}

void trap(Warp& warp, const Instruction& instruction, Mask lanes) {
  warp.fault(instruction.line, first_lane(lanes), cudaErrorLaunchFailure, "trap");
}

// A use of a label, which may be defined later and in an enclosing scope.
struct Reference {
  std::string_view label;
  std::uint32_t block;
  std::uint32_t successor;
};

constexpr std::string_view return_label = "<return>";

class Decoder {
 public:
  Decoder(const Module& module, const Function& kernel, Linker& linker)
      : module_(module), builder_(module, linker, kernel) {}

  DecodedKernel decode(const Function& kernel) {
    expand(kernel);
    return builder_.finish();
  }

 private:
  void expand(const Function& function) {
    for (const Function* caller : callers_) {
      if (caller == &function) {
        fail(cudaErrorInvalidPtx, "recursive call of `%s`", std::string(function.name).c_str());
      }
    }
    callers_.push_back(&function);
    const std::size_t first_reference = references_.size();
    Lexer lexer(function.body, function.line);
    lexer.expect("{");
    scope(lexer);
    resolve(first_reference, {{return_label, start_block()}});
    if (references_.size() > first_reference) {
      fail(cudaErrorInvalidPtx, "unknown label `%s`", std::string(references_.back().label).c_str());
    }
    callers_.pop_back();
  }

  void scope(Lexer& lexer) {
    const auto mark = builder_.open_scope(false);
    const std::size_t first_reference = references_.size();
    std::map<std::string_view, std::uint32_t> labels;
    while (!lexer.accept("}")) {
      const std::uint32_t line = lexer.line();
      if (lexer.accept("{")) {
        scope(lexer);
      } else if (lexer.peek().starts_with('.')) {
        directive(lexer);
      } else if (lexer.accept("@")) {
        const bool negated = lexer.accept("!");
        const Operand guard = builder_.source(lexer.next(), type_pred);
        instruction(lexer, lexer.next(), line, guard, negated);
      } else if (const std::string_view word = lexer.next(); !lexer.accept(":")) {
        instruction(lexer, word, line, always, false);
      } else if (lexer.accept(".branchtargets")) {
        branch_table(lexer, word);
      } else {
        labels[word] = start_block();
      }
    }
    resolve(first_reference, labels);
    builder_.close_scope(mark);
  }

  std::uint32_t start_block() {
    builder_.end_block(Exit::jump);
    return builder_.block_index();
  }

  void resolve(std::size_t first, const std::map<std::string_view, std::uint32_t>& labels) {
    std::size_t kept = first;
    for (std::size_t i = first; i < references_.size(); ++i) {
      const Reference reference = references_[i];
      if (const auto label = labels.find(reference.label); label != labels.end()) {
        builder_.block(reference.block).successors[reference.successor] = label->second;
      } else {
        references_[kept++] = reference;
      }
    }
    references_.resize(kept);
  }

  void add_successor(std::uint32_t block, std::string_view label) {
    auto& successors = builder_.block(block).successors;
    references_.push_back({label, block, static_cast<std::uint32_t>(successors.size())});
    successors.push_back(0);
  }

  void branch_table(Lexer& lexer, std::string_view name) {
    auto& targets = tables_[name];
    targets.clear();
    while (!lexer.accept(";")) {
      targets.push_back(lexer.next());
      lexer.accept(",");
    }
  }

  void directive(Lexer& lexer) {
    if (lexer.peek() == ".loc") {
      lexer.skip_line();
    } else if (lexer.accept(".pragma") || lexer.accept(".callprototype")) {
      lexer.skip_statement();
    } else if (lexer.accept(".reg")) {
      register_declaration(lexer);
    } else if (const auto space = parse_space(lexer.peek().substr(1))) {
      lexer.next();
      builder_.declare(parse_variable(lexer, *space));
      lexer.expect(";");
    } else {
      lexer.unexpected("a declaration");
    }
  }

  void register_declaration(Lexer& lexer) {
    const auto type = lexer.peek().starts_with(".f16") ? type_b32 : parse_type(lexer.peek().substr(1));
    if (!type) lexer.unexpected("a scalar register type");
    lexer.next();
    do {
      const std::string_view name = lexer.next();
      std::uint32_t range = 0;
      if (lexer.accept("<")) {
        range = literal_bits(lexer.next());
        lexer.expect(">");
      }
      builder_.declare_registers(name, range, *type);
    } while (lexer.accept(","));
    lexer.expect(";");
  }

  void instruction(Lexer& lexer, std::string_view mnemonic, std::uint32_t line, Operand guard, bool negated) {
    Statement statement(mnemonic, line);
    const std::string_view opcode = statement.opcode();
    ++builder_.block().ptx_instructions;
    if (uses_fp64_unit(statement)) ++builder_.block().fp64_instructions;

    // What spans several blocks cannot carry a guard, so the other lanes branch around it.
    const bool is_skipped = guard != always && (opcode == "call" || opcode == "brx" || opcode == "exit" ||
                                                opcode == "trap" || is_collective(opcode));
    std::uint32_t skipping_block = 0;
    if (is_skipped) {
      builder_.begin_statement(line, guard, !negated);
      builder_.emit(take_branch, {}, {});
      skipping_block = builder_.end_block(Exit::branch);
      guard = always;
      negated = false;
    }

    builder_.begin_statement(line, guard, negated);
    if (opcode == "call") {
      statement.take("uni");
      call(lexer, line);
    } else {
      statement.parse_arguments(lexer);
      if (!control_flow(statement, guard != always) && !decode_instruction(builder_, statement)) {
        statement.unsupported();
      }
    }
    statement.check_all_taken();
    builder_.end_statement();

    if (is_skipped) {
      const std::uint32_t after = start_block();
      builder_.block(skipping_block).successors.push_back(after);
    }
  }

  bool control_flow(Statement& statement, bool is_guarded) {
    const std::string_view opcode = statement.opcode();
    if (opcode == "bra" || opcode == "ret") {
      statement.take("uni");
      if (is_guarded) builder_.emit(take_branch, {}, {});
      const std::uint32_t block = builder_.end_block(is_guarded ? Exit::branch : Exit::jump);
      if (!is_guarded) builder_.block(block).successors.clear();
      add_successor(block, opcode == "ret" ? return_label : statement[0].items[0]);
    } else if (opcode == "brx" && statement.take("idx")) {
      statement.take("uni");
      const auto& targets = tables_[statement[1].items[0]];
      builder_.emit(select_target, {}, {builder_.source(statement[0], type_b32)},
                    static_cast<std::int32_t>(targets.size()));
      const std::uint32_t block = builder_.end_block(Exit::table);
      builder_.block(block).successors.clear();
      for (const std::string_view target : targets) add_successor(block, target);
    } else if (opcode == "exit" || opcode == "trap") {
      if (opcode == "trap") builder_.emit(trap, {}, {});
      builder_.end_block(Exit::finish);
    } else {
      return false;
    }
    return true;
  }

  std::vector<std::uint64_t> argument_addresses(Lexer& lexer) {
    std::vector<std::uint64_t> addresses;
    if (!lexer.accept("(")) return addresses;
    while (!lexer.accept(")")) {
      addresses.push_back(builder_.address_of(lexer.next()));
      lexer.accept(",");
    }
    return addresses;
  }

  void call(Lexer& lexer, std::uint32_t line) {
    const auto results = argument_addresses(lexer);
    lexer.accept(",");
    const std::string_view name = lexer.next();
    lexer.accept(",");
    const auto arguments = argument_addresses(lexer);
    lexer.skip_statement();

    const Function* callee = module_.function(name);
    if (callee == nullptr && decode_system_call(builder_, name, arguments)) return;
    if (callee == nullptr || callee->results.size() != results.size() ||
        callee->parameters.size() != arguments.size()) {
      fail(cudaErrorInvalidPtx, "PTX line %u: call of unknown function `%s`", line,
           std::string(name).c_str());
    }
    const auto mark = builder_.open_scope(true);
    for (std::size_t i = 0; i < results.size(); ++i) builder_.bind(callee->results[i].name, results[i]);
    for (std::size_t i = 0; i < arguments.size(); ++i)
      builder_.bind(callee->parameters[i].name, arguments[i]);
    expand(*callee);
    builder_.close_scope(mark);
  }

  const Module& module_;
  Builder builder_;
  std::vector<const Function*> callers_;
  std::vector<Reference> references_;
  std::map<std::string_view, std::vector<std::string_view>> tables_;
};

}  // namespace

DecodedKernel decode_kernel(const Module& module, const Function& kernel, Linker& linker) {
  try {
    return Decoder(module, kernel, linker).decode(kernel);
  } catch (const Failure& failure) {
    fail(failure.code, "kernel %s: %s", readable_name(std::string(kernel.name)).c_str(),
         failure.message.c_str());
  }
}

}  // namespace qw::sim
