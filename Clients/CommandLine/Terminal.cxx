#include "Terminal.h"

#include <algorithm>
#include <atomic>
#include <csignal>
#include <iostream>
#include <unistd.h>

namespace {
volatile std::sig_atomic_t Interrupted = 0;
std::atomic<const char *> FileToRemove = nullptr;
} // namespace

extern "C" void IsoSightNoteInterruption(int /*signal*/) {
  Interrupted = 1;
}

extern "C" void IsoSightExit(int /*signal*/) {
  if (const char *path = FileToRemove)
    unlink(path);
  _exit(0);
}

namespace isosight {

std::string Printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
  return text;
}

void PrintNote(const std::string &text) {
  std::cerr << "isosight: " + Printable(text) + "\n";
}

ProgressLine::ProgressLine(std::string label, bool quiet)
    : Label(std::move(label)), Quiet(quiet), OnTerminal(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (this->OnTerminal && this->Shown > 0)
    std::cerr << '\n';
}

bool ProgressLine::Show(double fraction) {
  const int percent = static_cast<int>(100 * fraction);
  const int grain = this->OnTerminal ? 1 : 10;
  if (!this->Quiet && percent / grain > this->Shown / grain) {
    std::cerr << (this->OnTerminal ? "\r" : "") << this->Label << ": " << percent << '%'
              << (this->OnTerminal ? "" : "\n") << std::flush;
    this->Shown = percent;
  }
  return !Interrupted;
}

// A read that waits is broken off, and a second signal ends the process at once.
void WatchForInterruption() {
  struct sigaction action {};
  action.sa_handler = IsoSightNoteInterruption;
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  for (const int signal : {SIGINT, SIGTERM})
    sigaction(signal, &action, nullptr);
  (void)std::signal(SIGXFSZ, SIG_IGN);
}

void ExitOnInterruption() {
  for (const int signal : {SIGINT, SIGTERM})
    (void)std::signal(signal, IsoSightExit);
  if (Interrupted)
    _exit(0);
}

void RemoveOnExit(const std::string &path) {
  static const std::string kept = path;
  FileToRemove = kept.c_str();
}

} // namespace isosight
