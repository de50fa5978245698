/* Preloaded into MPI's ranks. ParaView sends meshes between them as XML with appended data, which
 * VTK cannot parse if expat puts off its input, as Debian 12's current one does. */
#include <dlfcn.h>
#include <expat.h>
#include <string.h>

__attribute__((visibility("default"))) XML_Parser XML_ParserCreate(const XML_Char *encoding) {
  XML_Parser parser = XML_ParserCreate_MM(encoding, NULL, NULL);
  void *address = dlsym(RTLD_DEFAULT, "XML_SetReparseDeferralEnabled");
  XML_Bool (*set_deferral)(XML_Parser, XML_Bool) = NULL;
  memcpy(&set_deferral, &address, sizeof address);
  if (parser && set_deferral)
    (void)set_deferral(parser, XML_FALSE);
  return parser;
}
