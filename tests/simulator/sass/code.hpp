// A kernel's machine code (SASS), as ptxas makes it for one architecture and nvdisasm prints it.
#pragma once

#include <algorithm>
#include <bitset>
#include <map>
#include <string_view>

#include "machine/program.hpp"

namespace qw::sim::sass {

// The modifiers that change what an instruction computes or how it is timed.
inline constexpr auto modifier_names = std::to_array<std::string_view>(
    {"X",    "HI",  "WIDE",  "SX32",   "EX",     "L",        "R",      "W",       "SH",     "PAND", "RELU",
     "U8",   "S8",  "U16",   "S16",    "U32",    "S32",      "U64",    "S64",     "F16",    "F32",  "F64",
     "32",   "64",  "128",   "LT",     "EQ",     "LE",       "GT",     "NE",      "GE",     "LTU",  "EQU",
     "LEU",  "GTU", "NEU",   "GEU",    "NUM",    "NAN",      "MIN",    "MAX",     "AND",    "OR",   "XOR",
     "FTZ",  "SAT", "RZ",    "RM",     "RP",     "TRUNC",    "FLOOR",  "CEIL",    "M2",     "M4",   "M8",
     "D2",   "D4",  "D8",    "BF",     "RCP",    "RSQ",      "SQRT",   "SIN",     "COS",    "EX2",  "LG2",
     "TANH", "E",   "GPU",   "SYS",    "EF",     "LU",       "NA",     "ZFILL",   "PF1",    "PF2",  "ADD",
     "INC",  "DEC", "EXCH",  "CAS",    "CAST",   "POPC",     "SUM",    "IDX",     "UP",     "DOWN", "BFLY",
     "ALL",  "ANY", "DIV",   "CONV",   "ABS",    "ARV",      "RED",    "CLEAR",   "B1",     "B2",   "B3",
     "S",    "G",   "IVALL", "RCP64H", "RSQ64H", "CONSTANT", "BYPASS", "LTC128B", "LTC256B"});

// Looked up while compiling, so that a misspelt name does not build.
struct Modifier {
  // NOLINTNEXTLINE(google-explicit-constructor): written as a string at each use
  consteval Modifier(const char* name) {
    while (modifier_names.at(index) != name) ++index;
  }
  std::size_t index = 0;
};

// A warp keeps all its registers in one array of rows, the uniform ones with the same value in each lane.
inline constexpr std::uint16_t zero_row = 0;     // RZ and URZ as sources, up to 128 bits wide
inline constexpr std::uint16_t discard_row = 4;  // and as results
inline constexpr std::uint16_t first_uniform_row = 8;
inline constexpr std::uint16_t first_thread_row = first_uniform_row + 64;

struct Predicate {
  static constexpr std::uint8_t truth = 7;  // PT
  static constexpr std::uint8_t first_uniform = 8;
  std::uint8_t index = truth;
  bool negated = false;
};

enum class Special : std::uint8_t {
  zero,
  thread_x,
  thread_y,
  thread_z,
  block_x,
  block_y,
  block_z,
  lane,
  lanes_equal,
  lanes_below,
  lanes_up_to,
  lanes_above,
  lanes_from,
  clock,
  clock_high,
  shared_window,
  local_window,
};

struct Operand {
  enum class Kind : std::uint8_t { none, row, immediate, constant, address, special, barrier };
  Kind kind = Kind::none;
  bool negated = false;
  bool inverted = false;
  bool absolute = false;
  bool is_narrow = false;  // the register of a 64-bit address has only 32 bits
  std::uint8_t shift = 0;  // right, to select a byte or half; or left, to scale an address
  std::uint8_t bank = 0;
  // An address, or that of a constant, is row + uniform_row + value.
  std::uint16_t row = zero_row;
  std::uint16_t uniform_row = zero_row;
  std::uint32_t value = 0;
};

// What an instruction occupies when it issues.
enum class Unit : std::uint8_t {
  none,
  integer,
  multiplier,  // IMAD
  fp32,
  fp64,
  half,
  special,  // transcendentals, conversions and bit counts
  uniform,
  branch,
  constant,
  shared,  // also shuffles
  global,  // also local and generic accesses
};
inline constexpr std::size_t unit_count = static_cast<std::size_t>(Unit::global) + 1;

// What the scheduler must do besides timing the unit.
enum class Effect : std::uint8_t { none, barrier, commit_copies, wait_for_count, fence };

// ptxas schedules statically: each instruction says how long its warp pauses, and which of the warp's six
// scoreboards it waits for and holds.
struct ControlCode {
  static constexpr std::uint8_t no_scoreboard = 7;
  std::uint8_t stall = 1;
  std::uint8_t waits = 0;                           // a bit for each scoreboard
  std::uint8_t result_scoreboard = no_scoreboard;   // held until the result is written
  std::uint8_t operand_scoreboard = no_scoreboard;  // held until the sources are read
};

class Warp;
struct Instruction;
using Handler = void (*)(Warp&, const Instruction&, Mask);

struct Instruction {
  Handler handler = nullptr;
  std::bitset<modifier_names.size()> modifiers;
  std::array<Operand, 4> sources;
  std::uint16_t result = discard_row;
  Predicate guard;
  std::array<Predicate, 2> flags;       // written
  std::array<Predicate, 3> conditions;  // read
  std::uint8_t source_count = 0;
  std::uint8_t condition_count = 0;
  Unit unit = Unit::none;
  Effect effect = Effect::none;
  bool is_uniform = false;
  bool widens = false;     // F2F: the result's type is the wider one
  std::uint8_t signs = 0;  // PLOP3: a bit for each input that is a register's sign
  ControlCode control_code;

  [[nodiscard]] bool has(Modifier modifier) const { return modifiers[modifier.index]; }
};

inline constexpr std::uint32_t instruction_bytes = 16;

// A place in a constant bank that holds one of the module's variables, or its address.
struct Binding {
  std::string variable;
  unsigned bank = 0;
  std::uint64_t offset = 0;
  std::uint64_t size = 0;     // 0 for an address
  std::uint64_t address = 0;  // an addend, until the runtime adds where the variable lies
};

struct Code {
  std::vector<Instruction> instructions;
  std::vector<std::string> listing;  // of each instruction, with its source line if the PTX has that
  std::array<std::vector<char>, 5> banks;
  std::vector<Binding> bindings;
  int architecture = 0;
  std::uint32_t registers = 0;
  std::uint32_t stack_bytes = 0;  // spills and local arrays of a thread
};

// Runs ptxas and nvdisasm on one kernel of a module, unless an earlier run left their output on disk.
Code assemble(const Module& module, const Function& kernel, int architecture);

// The two halves of that output.
void read_cubin(std::string_view image, Code& code);
void parse_listing(std::string_view listing, Code& code);

}  // namespace qw::sim::sass
