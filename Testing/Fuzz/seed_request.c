#include "target.h"

#define VIEWER "viewer=0123456789abcdef0123456789abcdef"
#define FIELD "array=0&component=-1&step=0"
#define STEP VIEWER "&" FIELD "&width=40&height=30&bytes=5000&"

void sow_seeds(void) {
  const char *seeds[] = {
      VIEWER "\n/token/leave\n[::1]:80\nhttp://[::1]:80\n",
      FIELD "\n/token/histogram\nnode7\nhttps://node7\nbr, gzip;q=0.5",
      STEP "value=0&transfer=weights&camera=0.1,0,0,-1,0,0.1,0,-1,0,0,0.1,-1,0,0,0,1"
           "\n/token/step\nlocalhost:8080\nhttp://localhost:8080\ngzip, zstd",
      STEP "value=1e-2&transfer=samples&camera=2,0,0,-20,0,2,0,-20,0,0,1.1,9,0,0,1,15&restart=1"
           "&plane=9%2C9%2C9%2C1%2C2%2C3&focus=1,2,3&radius=4\n/token\n127.0.0.1\nnull\ngzip"};
  for (size_t i = 0; i < COUNT_OF(seeds); ++i)
    sow((const uint8_t *)seeds[i], strlen(seeds[i]));
}
