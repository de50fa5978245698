#include "Address.h"

#include "Input.h"

#include <cstring>
#include <netdb.h>
#include <sys/random.h>
#include <unistd.h>

namespace isosight {
namespace {

using AddressList = std::unique_ptr<addrinfo, void (*)(addrinfo *)>;

AddressList LookUp(const std::string &host, int &error) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  hints.ai_flags = AI_CANONNAME;
  addrinfo *found = nullptr;
  error = getaddrinfo(host.c_str(), nullptr, &hints, &found);
  return {found, freeaddrinfo};
}

std::vector<std::string> NamesOfMachine() {
  std::array<char, NI_MAXHOST> name{};
  if (gethostname(name.data(), name.size() - 1) != 0)
    return {};
  int error = 0;
  const AddressList found = LookUp(name.data(), error);
  if (found && found->ai_canonname)
    return {found->ai_canonname, name.data()};
  return {name.data()};
}

} // namespace

Address ResolveAddress(std::string host) {
  if (host.size() > 2 && host.front() == '[' && host.back() == ']')
    host = host.substr(1, host.size() - 2);
  int error = 0;
  const AddressList found = LookUp(host, error);
  // Of a name's addresses, a forward is most likely to lead to that of IPv4.
  const addrinfo *chosen = found.get();
  for (const addrinfo *each = chosen; each && chosen->ai_family != AF_INET; each = each->ai_next)
    chosen = each->ai_family == AF_INET ? each : chosen;
  std::array<char, NI_MAXHOST> numeric{};
  if (chosen)
    error = getnameinfo(chosen->ai_addr, chosen->ai_addrlen, numeric.data(), numeric.size(),
                        nullptr, 0, NI_NUMERICHOST);
  if (error != 0)
    throw Failure(ISO_BAD_INPUT,
                  "the host " + Quoted(host) + " is not known: " + gai_strerror(error));
  return {host, numeric.data()};
}

std::vector<std::string> NamesOf(const Address &address) {
  if (iso_is_loopback(address.Numeric.c_str()))
    return {address.Numeric};
  std::vector<std::string> names = NamesOfMachine();
  const bool isEvery = address.Numeric == "0.0.0.0" || address.Numeric == "::";
  names.insert(isEvery ? names.end() : names.begin(), address.Given);
  return names;
}

std::string WithPort(const std::string &host, int port) {
  return (host.find(':') == std::string::npos ? host : "[" + host + "]") + ":" +
         std::to_string(port);
}

std::string NewToken() {
  std::array<unsigned char, 16> bytes{};
  if (getentropy(bytes.data(), bytes.size()) != 0)
    throw Failure(ISO_FILE_ERROR,
                  std::string("the system gives no random numbers: ") + std::strerror(errno));
  std::string token;
  for (const unsigned char byte : bytes)
    token += {"0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
  return token;
}

} // namespace isosight
