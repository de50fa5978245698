/* Numeric network addresses, as the operating system reads them. */
#ifndef ISO_PLATFORM_ADDRESSES_H
#define ISO_PLATFORM_ADDRESSES_H

typedef enum iso_address_kind {
  ISO_NO_ADDRESS, /* such as a name */
  ISO_LOOPBACK_ADDRESS,
  ISO_OTHER_ADDRESS
} iso_address_kind;

iso_address_kind iso_kind_of_address(const char *text);

#endif
