#include "ptx/module.hpp"

namespace qw::sim {
namespace {

std::vector<Variable> parse_parameters(Lexer& lexer) {
  std::vector<Variable> parameters;
  if (!lexer.accept("(")) return parameters;
  while (!lexer.accept(")")) {
    lexer.expect(".param");
    parameters.push_back(parse_variable(lexer, StateSpace::parameter));
    lexer.accept(",");
  }
  return parameters;
}

std::array<unsigned, 3> parse_extents(Lexer& lexer) {
  std::array<unsigned, 3> extents{1, 1, 1};
  for (unsigned& extent : extents) {
    extent = static_cast<unsigned>(literal_bits(lexer.next()));
    if (!lexer.accept(",")) break;
  }
  return extents;
}

}  // namespace

std::optional<StateSpace> parse_space(std::string_view name) {
  if (name == "global") return StateSpace::global;
  if (name == "shared" || name == "shared::cta") return StateSpace::shared;
  if (name == "param" || name == "param::entry" || name == "param::func") return StateSpace::parameter;
  if (name == "local") return StateSpace::local;
  if (name == "const") return StateSpace::constant;
  return std::nullopt;
}

Variable parse_variable(Lexer& lexer, StateSpace space) {
  Variable variable;
  variable.space = space;
  bool describes_pointee = false;  // after `.ptr`, the space and alignment are those of the target
  while (lexer.peek().starts_with('.')) {
    const std::string_view word = lexer.next().substr(1);
    if (word.ends_with("align")) {
      const auto alignment = static_cast<std::uint32_t>(literal_bits(lexer.next()));
      if (word == "align" && !describes_pointee) variable.alignment = alignment;
    } else if (const auto type = parse_type(word)) {
      variable.type = *type;
    } else if (word == "attribute") {
      for (const char* token : {"(", ".managed", ")"}) lexer.expect(token);
    } else if (word.starts_with("ptr")) {
      describes_pointee = true;
    } else if (!describes_pointee || !parse_space(word)) {
      lexer.unexpected("a scalar type or .align");
    }
  }
  if (variable.type.bytes == 0) lexer.unexpected("a type");
  if (variable.alignment < variable.type.bytes) variable.alignment = variable.type.bytes;
  variable.name = lexer.next();
  variable.size = variable.type.bytes;
  while (lexer.accept("[")) {
    variable.size *= lexer.peek() == "]" ? 0 : literal_bits(lexer.next());
    lexer.expect("]");
  }
  if (lexer.accept("=")) {
    const char* const begin = lexer.peek().data();
    while (lexer.peek() != ";") lexer.next();
    variable.initializer = {begin, lexer.peek().data() + 1};
  }
  return variable;
}

Module::Module(std::string source) : source_(std::move(source)) {
  Lexer lexer(source_, 1);
  while (!lexer.peek().empty()) {
    const std::string_view word = lexer.peek();
    if (word == ".version" || word == ".address_size" || word == ".file") {
      lexer.skip_line();
    } else if (lexer.accept(".target")) {
      if (!lexer.peek().starts_with("sm_")) lexer.unexpected("sm_NN");
      target_ = static_cast<int>(literal_bits(lexer.peek().substr(3)));
      lexer.skip_line();
    } else if (word == ".visible" || word == ".extern" || word == ".weak" || word == ".common") {
      lexer.next();
    } else if (word == ".entry" || word == ".func") {
      parse_function(lexer, lexer.next() == ".entry");
    } else if (word == ".pragma") {
      lexer.skip_statement();
    } else if (lexer.accept(".section")) {
      lexer.next();
      lexer.take_braces();
    } else if (const auto space = parse_space(word.substr(1))) {
      lexer.next();
      const Variable variable = parse_variable(lexer, *space);
      variables_[variable.name] = variable;
      lexer.expect(";");
    } else {
      lexer.unexpected("a directive");
    }
  }
}

void Module::parse_function(Lexer& lexer, bool is_kernel) {
  Function function;
  function.is_kernel = is_kernel;
  function.results = parse_parameters(lexer);
  function.name = lexer.next();
  function.parameters = parse_parameters(lexer);
  while (lexer.peek() != "{") {
    if (lexer.accept(";")) return;  // a prototype
    if (lexer.accept(".maxntid")) {
      const auto extents = parse_extents(lexer);
      function.max_threads = std::uint64_t{extents[0]} * extents[1] * extents[2];
    } else if (lexer.accept(".reqntid")) {
      function.required_block = parse_extents(lexer);
    } else if (lexer.accept(".minnctapersm") || lexer.accept(".maxnreg")) {
      lexer.next();
    } else if (lexer.accept(".pragma")) {
      lexer.skip_statement();
    } else if (!lexer.accept(".noreturn")) {
      lexer.unexpected("a function body");
    }
  }
  function.line = lexer.line();
  function.body = lexer.take_braces();
  functions_[function.name] = function;
}

const Function* Module::function(std::string_view name) const {
  const auto found = functions_.find(name);
  return found == functions_.end() ? nullptr : &found->second;
}

std::string Module::text_with_only(const Function& kernel) const {
  std::map<std::size_t, std::size_t> others;  // where each begins and ends
  for (const auto& [name, function] : functions_) {
    if (!function.is_kernel || &function == &kernel) continue;
    const std::size_t keyword = source_.rfind(".entry", name.data() - source_.data());
    others[source_.rfind('\n', keyword)] = function.body.data() + function.body.size() - source_.data();
  }
  std::string kept;
  std::size_t position = 0;
  for (const auto& [begin, end] : others) {
    kept.append(source_, position, begin - position);
    position = end;
  }
  return kept.append(source_, position);
}

const Variable* Module::variable(std::string_view name) const {
  const auto found = variables_.find(name);
  return found == variables_.end() ? nullptr : &found->second;
}

}  // namespace qw::sim
