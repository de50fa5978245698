#include "Series.h"

#include <algorithm>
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

} // namespace

std::vector<std::string> InNaturalOrder(const std::vector<std::string> &paths) {
  const std::regex number(R"((-?)(\d{1,40})(?:\.(\d{1,40}))?)");
  const std::string pattern = std::regex_replace(paths[0], number, "\1");
  std::vector<Field> fields;
  for (const std::string &path : paths) {
    if (std::regex_replace(path, number, "\1") != pattern)
      return paths;
    size_t place = 0;
    for (std::sregex_iterator found(path.begin(), path.end(), number), end; found != end;
         ++found, ++place) {
      fields.resize(std::max(fields.size(), place + 1));
      fields[place].push_back({found->length(1) > 0, found->str(2), found->str(3)});
    }
  }
  std::vector<Key> keys(paths.size());
  for (const Field &field : fields)
    AddToKeys(field, keys);
  std::multimap<Key, std::string> sorted;
  for (size_t i = 0; i < paths.size(); ++i)
    sorted.emplace(keys[i], paths[i]);
  std::vector<std::string> ordered;
  for (const auto &[key, path] : sorted)
    ordered.push_back(path);
  return ordered;
}

} // namespace isosight
