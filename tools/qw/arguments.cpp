#include "tools/qw/arguments.hpp"

#include <getopt.h>

#include <charconv>
#include <string_view>
#include <utility>

namespace qw::command {
namespace {

template <class T>
using Choice = std::pair<std::string_view, T>;

constexpr Choice<Kind> kinds[] = {{"dft", Kind::dft},
                                  {"dct1", Kind::dct1},
                                  {"dct2", Kind::dct2},
                                  {"dct3", Kind::dct3},
                                  {"dct4", Kind::dct4},
                                  {"dst1", Kind::dst1},
                                  {"dst2", Kind::dst2},
                                  {"dst3", Kind::dst3},
                                  {"dst4", Kind::dst4},
                                  {"packed", Kind::packed},
                                  {"halfcomplex", Kind::halfcomplex},
                                  {"hartley", Kind::hartley}};
constexpr Choice<Norm> norms[] = {
    {"backward", Norm::backward}, {"ortho", Norm::ortho}, {"forward", Norm::forward}, {"none", Norm::none}};
constexpr Choice<Backend> backends[] = {
    {"automatic", Backend::automatic}, {"cpu", Backend::cpu}, {"cuda", Backend::cuda}};

template <class T, std::size_t count>
T choose(const std::string& option, const std::string& word, const Choice<T> (&choices)[count]) {
  std::string known;
  for (const auto& [name, value] : choices) {
    if (name == word) return value;
    known.append(known.empty() ? "" : ", ") += name;
  }
  throw UsageError(option + " takes one of " + known + "; got '" + word + "'");
}

template <class Integer>
Integer parse_integer(const std::string& option, const std::string& word) {
  Integer value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error == std::errc::result_out_of_range) throw UsageError(option + ": " + word + " is out of range");
  if (error != std::errc() || *end != '\0') throw UsageError(option + " takes integers; got '" + word + "'");
  return value;
}

template <class Parse>
auto parse_list(const std::string& list, const Parse& parse) {
  std::vector<decltype(parse(list))> items;
  for (std::size_t begin = 0, comma = 0; comma != std::string::npos; begin = comma + 1) {
    comma = list.find(',', begin);
    std::string word = list.substr(begin, comma - begin);
    word.erase(0, word.find_first_not_of(' '));
    items.push_back(parse(word));
  }
  return items;
}

}  // namespace

Request parse_request(int argc, char** argv) {
  constexpr option options[] = {
      {"kind", required_argument, nullptr, 'k'}, {"axes", required_argument, nullptr, 'a'},
      {"inverse", no_argument, nullptr, 'i'},    {"length", required_argument, nullptr, 'l'},
      {"norm", required_argument, nullptr, 'n'}, {"backend", required_argument, nullptr, 'b'},
      {"explain", no_argument, nullptr, 'e'},    {}};
  const auto parse_kind = [](const std::string& word) { return choose("--kind", word, kinds); };
  const auto parse_axis = [](const std::string& word) { return parse_integer<int>("--axes", word); };

  Request request;
  std::vector<std::string> files;
  while (true) {
    const std::string word = optind < argc ? argv[optind] : "";
    // "-" returns file names in place, as code 1; ":" leaves the messages to us.
    const int code = getopt_long(argc, argv, "-:", options, nullptr);
    if (code == -1) break;
    switch (code) {
      case 1: files.emplace_back(optarg); break;
      case 'k': request.kinds = parse_list(optarg, parse_kind); break;
      case 'a': request.axes = parse_list(optarg, parse_axis); break;
      case 'i': request.inverse = true; break;
      case 'l': request.length = parse_integer<std::int64_t>("--length", optarg); break;
      case 'n': request.norm = choose("--norm", optarg, norms); break;
      case 'b': request.backend = choose("--backend", optarg, backends); break;
      case 'e': request.explain = true; break;
      case ':': throw UsageError(word + " needs a value");
      default: throw UsageError("unknown option '" + word + "'");
    }
  }
  files.insert(files.end(), argv + optind, argv + argc);

  if (files.size() != 2) {
    throw UsageError("transform takes two files, IN.npy and OUT.npy; got " + std::to_string(files.size()));
  }
  if (request.length && !request.inverse) throw UsageError("--length needs --inverse");
  if (request.length && *request.length < 1) {
    throw UsageError("--length must be at least 1, got " + std::to_string(*request.length));
  }
  request.input = files[0];
  request.output = files[1];
  return request;
}

}  // namespace qw::command
