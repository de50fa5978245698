#include "ConvertCommand.h"

#include <algorithm>

namespace isosight {
namespace {

std::string QuotedForShell(const std::string &text) {
  std::string quoted = "'";
  for (const char c : text)
    quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

// A long series is named by a wildcard between what its names share.
std::string NamesForShell(const std::vector<std::string> &paths) {
  constexpr size_t MostNames = 8;
  std::string start = paths[0];
  std::string end = paths[0];
  std::string all;
  for (const std::string &path : paths) {
    start.erase(std::mismatch(start.begin(), start.end(), path.begin(), path.end()).first,
                start.end());
    end.erase(end.begin(),
              std::mismatch(end.rbegin(), end.rend(), path.rbegin(), path.rend()).first.base());
    all += (all.empty() ? "" : " ") + QuotedForShell(path);
  }
  return paths.size() <= MostNames ? all : QuotedForShell(start) + "*" + QuotedForShell(end);
}

bool IsPlainWord(const std::string &word) {
  return !word.empty() && std::all_of(word.begin(), word.end(), [](unsigned char c) {
    return std::isalnum(c) || c == '-' || c == ',' || c == '.' || c == '=';
  });
}

} // namespace

std::string ConvertCommand(const std::vector<std::string> &options,
                           const std::vector<std::string> &paths) {
  std::string command = "isosight convert ";
  for (const std::string &word : options)
    command += (IsPlainWord(word) ? word : QuotedForShell(word)) + " ";
  return command + NamesForShell(paths) + " volume.isv";
}

} // namespace isosight
