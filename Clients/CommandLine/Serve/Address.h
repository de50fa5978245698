// Where the server listens, and what it is called. Everything here throws Failure.
#ifndef IsoSight_Address_h
#define IsoSight_Address_h

#include <string>
#include <vector>

namespace isosight {

// Both without brackets.
struct Address {
  std::string Given;
  std::string Numeric;
};

// For a name or a numeric address.
Address ResolveAddress(std::string host);

// Those that others may know this machine by. The first is the one to print.
std::vector<std::string> NamesOf(const Address &address);

// As a URL has it, such as [::1]:8080.
std::string WithPort(const std::string &host, int port);

// 128 bits from the system's random source, as hexadecimal digits.
std::string NewToken();

} // namespace isosight

#endif
