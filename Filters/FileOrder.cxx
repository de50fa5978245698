#include "FileOrder.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <numeric>
#include <regex>
#include <set>

namespace isosight {
namespace {

struct Number {
  bool HasDash;
  std::string Whole;
  std::string AfterPoint;
};

// What one place in the names holds, in each of them.
using Field = std::vector<Number>;
using Key = std::vector<long double>;

long double ValueOf(const std::string &digits) {
  return std::strtold(digits.c_str(), nullptr);
}

// Whether run1.10 is the tenth step of a run, and not the time 1.1.
bool CountsAfterPoint(const Field &field) {
  std::map<long double, long double> countOfTime;
  std::set<long double> counts;
  bool oneRun = ValueOf(field[0].Whole) != 0;
  for (const Number &number : field) {
    const long double count = ValueOf(number.AfterPoint);
    if (countOfTime.emplace(ValueOf(number.Whole + "." + number.AfterPoint), count).first->second !=
        count)
      return true;
    oneRun = oneRun && number.Whole == field[0].Whole;
    counts.insert(count);
  }
  std::vector<long double> gaps(counts.size());
  std::adjacent_difference(counts.begin(), counts.end(), gaps.begin());
  return oneRun && std::set<long double>(gaps.begin() + 1, gaps.end()).size() == 1;
}

// A dash that every name has is no sign.
void AddToKeys(const Field &field, std::vector<Key> &keys) {
  const bool signs =
      !std::all_of(field.begin(), field.end(), [](const Number &number) { return number.HasDash; });
  const bool counts = CountsAfterPoint(field);
  for (size_t i = 0; i < field.size(); ++i) {
    const long double size = ValueOf(field[i].Whole + "." + (counts ? "" : field[i].AfterPoint));
    keys[i].push_back(signs && field[i].HasDash ? -size : size);
    keys[i].push_back(counts ? ValueOf(field[i].AfterPoint) : 0);
  }
}

// None, unless the names differ only in their numbers.
std::vector<Field> FieldsOf(const std::vector<std::string> &paths) {
  const std::regex number(R"((-?)(\d{1,40})(?:\.(\d{1,40}))?)");
  const std::string pattern = std::regex_replace(paths[0], number, "\1");
  std::vector<Field> fields;
  for (const std::string &path : paths) {
    if (std::regex_replace(path, number, "\1") != pattern)
      return {};
    size_t place = 0;
    for (std::sregex_iterator found(path.begin(), path.end(), number), end; found != end;
         ++found, ++place) {
      fields.resize(std::max(fields.size(), place + 1));
      fields[place].push_back({found->length(1) > 0, found->str(2), found->str(3)});
    }
  }
  return fields;
}

std::vector<Key> KeysOf(const std::vector<std::string> &paths) {
  std::vector<Key> keys(paths.size());
  for (const Field &field : FieldsOf(paths))
    AddToKeys(field, keys);
  return keys;
}

// Each name's number, if the names differ in just one, and that is whole.
std::vector<int64_t> CountersOf(const std::vector<std::string> &paths) {
  const std::vector<Key> keys = KeysOf(paths);
  std::vector<int64_t> counters;
  for (size_t place = 0; place < keys[0].size(); ++place) {
    if (std::all_of(keys.begin(), keys.end(),
                    [&](const Key &key) { return key[place] == keys[0][place]; }))
      continue;
    if (!counters.empty())
      return {};
    for (const Key &key : keys) {
      if (std::abs(key[place]) > 1e15 || key[place] != std::floor(key[place]))
        return {};
      counters.push_back(static_cast<int64_t>(key[place]));
    }
  }
  return counters;
}

} // namespace

std::string MissingNumbers(const std::vector<std::string> &paths) {
  constexpr int MostGapsNamed = 20;
  const std::vector<int64_t> counters = CountersOf(paths);
  int64_t stride = 0;
  for (size_t i = 1; i < counters.size(); ++i)
    stride = std::gcd(stride, counters[i] - counters[i - 1]);
  std::string text;
  int gaps = 0;
  for (size_t i = 1; i < counters.size(); ++i) {
    const int64_t first = counters[i - 1] + stride;
    const int64_t last = counters[i] - stride;
    if (first <= last && ++gaps <= MostGapsNamed)
      text += (gaps > 1 ? ", " : "") + std::to_string(first) +
              (first < last ? " to " + std::to_string(last) : "");
  }
  return gaps > MostGapsNamed ? text + ", and more" : text;
}

std::vector<std::string> InNaturalOrder(const std::vector<std::string> &paths) {
  const std::vector<Key> keys = KeysOf(paths);
  std::multimap<Key, std::string> sorted;
  for (size_t i = 0; i < paths.size(); ++i)
    sorted.emplace(keys[i], paths[i]);
  std::vector<std::string> ordered;
  for (const auto &[key, path] : sorted)
    ordered.push_back(path);
  return ordered;
}

} // namespace isosight
