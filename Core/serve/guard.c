/* Keeps out those who lack the address, and pages of other sites in a browser that has it. */
#include "platform/addresses.h"
#include "serve/verdict.h"

#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 255 };

bool iso_is_loopback(const char *address) {
  return iso_kind_of_address(address) == ISO_LOOPBACK_ADDRESS;
}

/* Copies the name or address of a Host header, without brackets and port. */
static bool take_name(const char *host, char name[LONGEST_NAME + 1]) {
  const bool bracketed = *host == '[';
  host += bracketed;
  const size_t length = strcspn(host, bracketed ? "]" : ":");
  if (length > LONGEST_NAME || (bracketed && !host[length]))
    return false;
  memcpy(name, host, length);
  name[length] = 0;
  const char *port = host + length + bracketed;
  return !*port || (*port == ':' && !port[1 + strspn(port + 1, "0123456789")]);
}

/* Any port will do, since a forward may change it. DNS rebinding needs a name of the attacker's. */
static bool is_own_host(const iso_guard *guard, const char *host) {
  char name[LONGEST_NAME + 1];
  if (!host || !take_name(host, name))
    return false;
  const iso_address_kind kind = iso_kind_of_address(name);
  bool own = kind == ISO_LOOPBACK_ADDRESS || strcasecmp(name, "localhost") == 0 ||
             (guard->is_exposed && kind == ISO_OTHER_ADDRESS);
  for (size_t i = 0; guard->is_exposed && i < guard->name_count; ++i)
    own = own || strcasecmp(name, guard->names[i]) == 0;
  return own;
}

/* A proxy in front of the server may add TLS. */
static bool is_origin_of(const char *origin, const char *host) {
  const size_t scheme = strncmp(origin, "http://", 7) == 0    ? 7
                        : strncmp(origin, "https://", 8) == 0 ? 8
                                                              : 0;
  return scheme > 0 && strcasecmp(origin + scheme, host) == 0;
}

/* Its time does not depend on how much of the token is right. */
static bool begins_with_token(const char *path, const char *token) {
  const size_t length = strlen(token);
  if (length == 0 || *path != '/' || strcspn(path + 1, "/") != length)
    return false;
  volatile unsigned difference = 0;
  for (size_t i = 0; i < length; ++i)
    difference |= (unsigned char)(path[1 + i] ^ token[i]);
  return difference == 0;
}

iso_verdict iso_guard_check(const iso_guard *guard, const char *path, const char *host,
                            const char *origin) {
  if (!is_own_host(guard, host))
    return iso_refuse(ISO_HTTP_FORBIDDEN, "This server does not go by that name. Use the address "
                                          "that it has printed, or localhost through a forward.");
  if (origin && !is_origin_of(origin, host))
    return iso_refuse(ISO_HTTP_FORBIDDEN, "This server answers only its own page.");
  if (!path || !begins_with_token(path, guard->token))
    return iso_refuse(ISO_HTTP_FORBIDDEN, "The address lacks the right token. The server prints a "
                                          "new address each time it starts.");
  return iso_accept();
}
