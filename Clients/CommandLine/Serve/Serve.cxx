#include "Address.h"
#include "Browser.h"
#include "ConvertCommand.h"
#include "InputSeries.h"
#include "Site.h"
#include "Terminal.h"

#include <cmath>
#include <iostream>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace isosight {
namespace {

constexpr double Mebibyte = 1 << 20;

struct ServeOptions {
  VolumeOptions Volume;
  std::string Host = "127.0.0.1";
  int Port = 0;
  std::optional<std::string> Array;
  std::optional<double> Value;
  iso_service_limits Limits = {iso_available_memory() / 2, 16, 600, size_t{640} << 20};
  bool Opens = false;
};

double PositiveNumberIn(const std::string &option, const std::string &value) {
  const double number = NumbersIn(option, value, 1)[0];
  if (number <= 0)
    throw UsageError(option + " must be positive");
  return number;
}

bool TakeServeOption(const std::string &option, const std::string &value, ServeOptions &options) {
  const auto count = [&](double least, double most) {
    return static_cast<int>(CountOf(option, NumbersIn(option, value, 1)[0], least, most));
  };
  if (option == "--port")
    options.Port = count(0, 65535);
  else if (option == "--host")
    options.Host = value;
  else if (option == "--array")
    options.Array = value;
  else if (option == "--value")
    options.Value = NumbersIn(option, value, 1)[0];
  else if (option == "--memory-limit")
    options.Limits.memory =
        static_cast<size_t>(std::min(PositiveNumberIn(option, value), 0x1p40) * Mebibyte);
  else if (option == "--max-viewers")
    options.Limits.viewers = count(1, 128);
  else if (option == "--idle-timeout")
    options.Limits.idle_seconds = PositiveNumberIn(option, value);
  else
    return false;
  return true;
}

ServeOptions ParseServeOptions(const Arguments &arguments) {
  ServeOptions options;
  options.Volume =
      ParseVolumeOptions(arguments, {{{"--open", &options.Opens}},
                                     [&](const std::string &option, const std::string &value) {
                                       return TakeServeOption(option, value, options);
                                     }});
  if (options.Volume.Inputs.empty())
    throw UsageError("serve needs a store, or a volume's files");
  if (options.Host.empty())
    throw UsageError("--host takes a name or an address");
  return options;
}

void CheckFitsInLimit(const iso_series &series, const ServeOptions &options) {
  const double needed = iso_least_service_memory(&series);
  const size_t limit = std::min(options.Limits.memory, iso_available_memory());
  if (needed <= static_cast<double>(limit))
    return;
  const std::string cause =
      "serving it needs " + std::to_string(std::llround(std::ceil(needed / Mebibyte))) +
      " MiB of memory, and " + (limit < options.Limits.memory ? "what is free" : "--memory-limit") +
      " is " + std::to_string(limit >> 20) + " MiB";
  throw Failure(ISO_VOLUME_TOO_LARGE,
                series.store ? cause
                             : cause + ". Convert it to a store, and serve that: " +
                                   ConvertCommand(options.Volume.Words, options.Volume.Inputs));
}

} // namespace

void Serve(const Arguments &arguments) {
  const ServeOptions options = ParseServeOptions(arguments);
  ExitOnInterruption();
#ifdef __GLIBC__
  // An arena for each of many threads would keep much of what viewers leave behind.
  (void)mallopt(M_ARENA_MAX, 1);
#endif
  const Address address = ResolveAddress(options.Host);
  const bool isExposed = !iso_is_loopback(address.Numeric.c_str());
  if (isExposed)
    PrintNote("warning: the link is not encrypted, so others on the network can read the address "
              "and the surface. To avoid that, leave --host out and forward the port with ssh");
  const InputSeries volume(options.Volume, "serve");
  const iso_series &series = volume.GetSeries();
  const iso_opening opening = {volume.GetName().c_str(),
                               {0, volume.FindArray(options.Array), ISO_MAGNITUDE},
                               options.Value ? &*options.Value : nullptr};
  CheckFitsInLimit(series, options);
  const auto service = Create<iso_service>(iso_service_create, &series, options.Limits);
  iso_error error{};
  Check(iso_service_prepare(service.get(), opening.field, &error), error);

  const std::string token = NewToken();
  const std::vector<std::string> hosts = NamesOf(address);
  std::vector<const char *> names;
  names.reserve(hosts.size());
  for (const std::string &name : hosts)
    names.push_back(name.c_str());
  const iso_guard guard = {token.c_str(), isExposed, names.data(), names.size()};
  Site site(service.get(), series, opening, guard);
  const HttpServer server(address.Numeric, options.Port, options.Limits.viewers,
                          [&](const HttpRequest &request) { return site.Answer(request); });
  const std::string url = "http://" + WithPort(hosts[0], server.GetPort()) + "/" + token + "/";
  std::cout << url << std::endl;

  std::optional<BrowserLaunch> browser;
  if (options.Opens)
    browser.emplace(url);
  for (;;) {
    site.Work();
    if (browser)
      browser->Poll();
  }
}

} // namespace isosight
