#include "platform/addresses.h"

#include <arpa/inet.h>

enum { LOOPBACK_NETWORK = 127 };

iso_address_kind iso_kind_of_address(const char *text) {
  unsigned char four[4];
  struct in6_addr six;
  if (inet_pton(AF_INET, text, four) == 1)
    return four[0] == LOOPBACK_NETWORK ? ISO_LOOPBACK_ADDRESS : ISO_OTHER_ADDRESS;
  if (inet_pton(AF_INET6, text, &six) != 1)
    return ISO_NO_ADDRESS;
  return IN6_IS_ADDR_LOOPBACK(&six) ||
                 (IN6_IS_ADDR_V4MAPPED(&six) && six.s6_addr[12] == LOOPBACK_NETWORK)
             ? ISO_LOOPBACK_ADDRESS
             : ISO_OTHER_ADDRESS;
}
