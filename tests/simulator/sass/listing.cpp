// Parses nvdisasm's listing. An instruction takes two lines, each ending in one half of its encoding:
//   /*01b0*/  @!P0 LDG.E.64 R14, [R10.64+0x8] ;  /* 0x000008040a0e8981 */
//                                                /* 0x000ea2000c1e1b00 */
// One that is not understood faults only if it is executed.
#include <charconv>

#include "sass/opcodes.hpp"
#include "sass/warp.hpp"

namespace qw::sim::sass {
namespace {

using Text = std::string_view;
using Labels = std::map<Text, std::uint32_t>;

bool consume(Text& text, Text prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

// Returns what precedes the first of the separators, and leaves what follows it.
Text split(Text& text, Text separators) {
  const std::size_t end = std::min(text.find_first_of(separators), text.size());
  const Text head = text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  return head;
}

Text trimmed(Text text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

std::optional<std::uint64_t> number(Text text) {
  const bool negative = consume(text, "-");
  const int base = consume(text, "0x") ? 16 : 10;
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return negative ? -value : value;
}

std::optional<Predicate> parse_predicate(Text text) {
  const bool negated = consume(text, "!");
  const int first = consume(text, "U") ? Predicate::first_uniform : 0;
  if (text == "PT") return Predicate{Predicate::truth, negated};
  if (text.size() != 2 || text[0] != 'P' || text[1] > '6') return std::nullopt;
  return Predicate{static_cast<std::uint8_t>(first + text[1] - '0'), negated};
}

std::optional<std::uint16_t> parse_row(Text text) {
  const std::uint16_t first = consume(text, "U") ? first_uniform_row : first_thread_row;
  if (!consume(text, "R")) return std::nullopt;
  if (text == "Z") return zero_row;
  const auto index = number(text);
  return index ? std::optional<std::uint16_t>(first + *index) : std::nullopt;
}

bool parse_suffixes(Text suffixes, Operand& operand) {
  static const std::map<Text, std::uint8_t> shifts{{"X4", 2},  {"X8", 3},    {"X16", 4},    {"B0", 0},
                                                   {"B1", 8},  {"B2", 16},   {"B3", 24},    {"H0", 0},
                                                   {"H1", 16}, {"H0_H0", 0}, {"H1_H1", 16}, {"SIGN", 31}};
  while (!suffixes.empty()) {
    const Text suffix = split(suffixes, ".");
    if (const auto shift = shifts.find(suffix); shift != shifts.end()) {
      operand.shift = shift->second;
    } else if (suffix == "U32") {
      operand.is_narrow = true;
    } else if (suffix != "reuse" && suffix != "64") {
      return false;
    }
  }
  return true;
}

// What stands between an address's brackets.
bool parse_sum(Text terms, Operand& operand) {
  while (!terms.empty()) {
    Text term = split(terms, "+");
    if (const auto offset = number(term)) {
      operand.value = *offset;
      continue;
    }
    const bool is_uniform = term.starts_with('U');
    const auto row = parse_row(split(term, "."));
    if (!row || !parse_suffixes(term, operand)) return false;
    (is_uniform ? operand.uniform_row : operand.row) = *row;
  }
  return true;
}

std::optional<Special> parse_special(Text name) {
  static const std::map<Text, Special> names{{"SRZ", Special::zero},
                                             {"SR_CgaCtaId", Special::zero},
                                             {"SR_SWINLO", Special::zero},
                                             {"SR_LWINLO", Special::zero},
                                             {"SR_TID", Special::thread_x},
                                             {"SR_CTAID", Special::block_x},
                                             {"SR_LANEID", Special::lane},
                                             {"SR_EQMASK", Special::lanes_equal},
                                             {"SR_LTMASK", Special::lanes_below},
                                             {"SR_LEMASK", Special::lanes_up_to},
                                             {"SR_GTMASK", Special::lanes_above},
                                             {"SR_GEMASK", Special::lanes_from},
                                             {"SR_CLOCKLO", Special::clock},
                                             {"SR_GLOBALTIMERLO", Special::clock},
                                             {"SR_CLOCKHI", Special::clock_high},
                                             {"SR_SWINHI", Special::shared_window},
                                             {"SR_LWINHI", Special::local_window},
                                             {"SR_VIRTID", Special::zero},
                                             {"SR_VIRTUALSMID", Special::zero}};
  const auto found = names.find(split(name, "."));
  if (found == names.end()) return std::nullopt;
  return static_cast<Special>(static_cast<int>(found->second) + (name.empty() ? 0 : name[0] - 'X'));
}

// A floating-point immediate is taken from the encoding, since the listing drops the payload of a NaN.
std::optional<Operand> parse_operand(Text text, const Labels& labels, std::uint32_t encoded_immediate) {
  using Kind = Operand::Kind;
  if (consume(text, "`(")) {
    const auto label = labels.find(split(text, ")"));
    return Operand{.kind = Kind::immediate, .value = label != labels.end() ? label->second : 0};
  }
  if (text.starts_with("0x") || text.starts_with("-0x")) {
    return Operand{.kind = Kind::immediate, .value = static_cast<std::uint32_t>(number(text).value_or(0))};
  }
  if (const auto special = parse_special(text)) {
    return Operand{.kind = Kind::special, .value = static_cast<std::uint32_t>(*special)};
  }
  Operand operand;
  operand.negated = consume(text, "-");
  operand.inverted = consume(text, "~");
  operand.absolute = consume(text, "|");
  if (text.find_first_of("+0123456789") == 0 || text == "INF" || text.ends_with("NAN")) {
    return Operand{.kind = Kind::immediate, .value = encoded_immediate};
  }
  if (consume(text, "desc[")) split(text, "]");
  if (consume(text, "c[")) {
    operand.kind = Kind::constant;
    operand.bank = number(split(text, "]")).value_or(0);
  }
  if (consume(text, "[")) {
    if (operand.kind == Kind::none) operand.kind = Kind::address;
    if (!parse_sum(split(text, "]"), operand)) return std::nullopt;
  } else if (consume(text, "SB") || consume(text, "B")) {
    return Operand{.kind = Kind::barrier, .value = static_cast<std::uint32_t>(number(text).value_or(0))};
  } else if (const auto row = parse_row(split(text, ".|"))) {
    operand.kind = Kind::row;
    operand.row = *row;
  } else {
    return std::nullopt;
  }
  consume(text, "|");
  consume(text, ".");
  return parse_suffixes(split(text, "|"), operand) ? std::optional(operand) : std::nullopt;
}

const Opcode* find_opcode(Text name) {
  for (const auto family : {float_opcodes(), integer_opcodes(), memory_opcodes(), control_opcodes()}) {
    if (const auto found = std::ranges::find(family, name, &Opcode::name); found != family.end())
      return &*found;
  }
  return nullptr;
}

unsigned scoreboards_in(Text text) {
  unsigned mask = 0;
  for (const char digit : text) mask |= digit >= '0' && digit <= '5' ? 1U << (digit - '0') : 0;
  return mask;
}

bool parse_operands(Text text, WrittenOperands writes, const Labels& labels, std::uint32_t encoded_immediate,
                    Instruction& instruction) {
  bool wants_result = writes == WrittenOperands::value || writes == WrittenOperands::vote;
  const unsigned most_flags = writes == WrittenOperands::nothing ? 0
                              : writes == WrittenOperands::vote  ? 1
                                                                 : 2;
  unsigned flags = 0;
  while (!text.empty()) {
    // Only a constant has a space within it, as in `c[0x0] [0x160]`.
    const Text word = trimmed(split(text, trimmed(text).find("] [") < text.find(',') ? "," : ", "));
    if (word.empty() || word == "PR" || word == "UPR") continue;
    if (word.starts_with('{')) {  // DEPBAR's further scoreboards
      instruction.control_code.waits |= scoreboards_in(word) | scoreboards_in(text);
      break;
    }
    if (const auto predicate = parse_predicate(word)) {
      if (instruction.source_count == 0 && flags < most_flags) {
        instruction.flags[flags++] = *predicate;
      } else {
        instruction.conditions.at(instruction.condition_count++) = *predicate;
      }
      continue;
    }
    std::string compact(word);
    std::erase(compact, ' ');
    const auto operand = parse_operand(compact, labels, encoded_immediate);
    if (!operand) return false;
    if (word.find(".SIGN") != Text::npos)
      instruction.signs |= 1 << (instruction.source_count + instruction.condition_count);
    if (std::exchange(wants_result, false) && operand->kind == Operand::Kind::row) {
      instruction.result = operand->row == zero_row ? discard_row : operand->row;
    } else if (instruction.source_count < instruction.sources.size()) {
      instruction.sources[instruction.source_count++] = *operand;
    }
  }
  return true;
}

void unknown(Warp& warp, const Instruction& /*instruction*/, Mask /*lanes*/) {
  warp.fault(cudaErrorNotSupported, "the timing model does not know this instruction");
}

struct ListingLine {
  Text text;
  std::array<std::uint64_t, 2> encoding;
};

Instruction parse_instruction(const ListingLine& line, const Labels& labels) {
  Instruction instruction;
  instruction.handler = unknown;
  const std::uint64_t control = line.encoding[1] >> 41;
  instruction.control_code = {.stall = std::max<std::uint8_t>(control & 15, 1),
                              .waits = static_cast<std::uint8_t>(control >> 11 & 63),
                              .result_scoreboard = static_cast<std::uint8_t>(control >> 5 & 7),
                              .operand_scoreboard = static_cast<std::uint8_t>(control >> 8 & 7)};
  Text text = line.text;
  if (consume(text, "@")) instruction.guard = parse_predicate(split(text, " ")).value_or(Predicate{});
  Text modifiers = split(text, " ");
  Text name = split(modifiers, ".");
  const Opcode* opcode = find_opcode(name);
  if (opcode == nullptr && consume(name, "U")) {
    opcode = find_opcode(name);
    instruction.is_uniform = true;
  }
  if (opcode == nullptr) return instruction;
  instruction.widens = modifiers.find("F64.F") != Text::npos || modifiers.find("F32.F16") != Text::npos;
  while (!modifiers.empty()) {
    const auto* known = std::ranges::find(modifier_names, split(modifiers, "."));
    if (known != modifier_names.end()) instruction.modifiers.set(known - modifier_names.begin());
  }
  if (!parse_operands(text, opcode->writes, labels, line.encoding[0] >> 32, instruction)) return instruction;
  instruction.handler = opcode->handler;
  instruction.unit = instruction.is_uniform ? Unit::uniform : opcode->unit;
  instruction.effect = opcode->effect;
  return instruction;
}

std::uint64_t encoding_in(Text line) { return number(line.substr(line.rfind("/* 0x") + 3, 18)).value_or(0); }

}  // namespace

void parse_listing(std::string_view listing, Code& code) {
  std::vector<ListingLine> lines;
  Labels labels;
  std::string source;
  while (!listing.empty()) {
    Text line = trimmed(split(listing, "\n"));
    if (consume(line, "//## File \"")) {
      const Text path = split(line, "\"");
      consume(line, ", line ");
      source = std::string(path.substr(path.rfind('/') + 1)).append(":").append(split(line, " "));
    } else if (line.ends_with(':')) {
      labels[line.substr(0, line.size() - 1)] = lines.size() * instruction_bytes;
    } else if (line.starts_with("/*") && line.find("/* 0x") != Text::npos) {
      const Text text = line.substr(line.find("*/") + 2);
      lines.push_back({trimmed(text.substr(0, std::min(text.find(';'), text.find("(*")))),
                       {encoding_in(line), encoding_in(split(listing, "\n"))}});
      code.listing.push_back(std::string(lines.back().text) + (source.empty() ? "" : "  // " + source));
    }
  }
  if (lines.empty()) fail(cudaErrorInvalidKernelImage, "nvdisasm's listing has no instructions");
  for (const ListingLine& line : lines) code.instructions.push_back(parse_instruction(line, labels));
}

}  // namespace qw::sim::sass
