#include "Browser.h"

#include "Terminal.h"

#include <array>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
extern "C" char **environ; // no header declares it there
constexpr const char *Opener = "open";
#else
constexpr const char *Opener = "xdg-open";
#endif

namespace isosight {
namespace {

constexpr std::string_view LeadingPageEnding = ".html";

// Only its owner can read it. Returns nothing after a failure.
std::string WriteLeadingPage(const std::string &address) {
  std::error_code error;
  std::string path = std::filesystem::temp_directory_path(error) / "isosight-XXXXXX";
  path += LeadingPageEnding;
  const int file = mkostemps(path.data(), LeadingPageEnding.size(), O_CLOEXEC);
  if (file < 0)
    return {};
  RemoveOnExit(path);
  const std::string page = R"(<!doctype html><meta http-equiv="refresh" content="0; url=)" +
                           address + R"("><title>IsoSight</title>)";
  const bool written = write(file, page.data(), page.size()) == static_cast<ssize_t>(page.size());
  return close(file) == 0 && written ? path : std::string();
}

void WarnOfNoBrowser(const std::string &cause) {
  PrintNote("warning: no browser has been opened, as " + cause + ". Open the address yourself");
}

} // namespace

BrowserLaunch::BrowserLaunch(const std::string &address) {
  std::string page = WriteLeadingPage(address);
  if (page.empty()) {
    WarnOfNoBrowser("no temporary file can be written");
    return;
  }
  std::string program = Opener;
  const std::array<char *, 3> arguments = {program.data(), page.data(), nullptr};
  // The browser must not write among the tool's output, nor end with it at Ctrl-C.
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  for (const int file : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&files, file, "/dev/null", O_RDWR, 0);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
  const int error =
      posix_spawnp(&this->Process, program.c_str(), &files, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) {
    this->Process = 0;
    WarnOfNoBrowser(program + " cannot be run (" + std::strerror(error) + ")");
  }
}

void BrowserLaunch::Poll() {
  int status = 0;
  if (this->Process == 0 || waitpid(this->Process, &status, WNOHANG) == 0)
    return;
  this->Process = 0;
  if (status != 0)
    WarnOfNoBrowser(std::string(Opener) + " has failed");
}

} // namespace isosight
