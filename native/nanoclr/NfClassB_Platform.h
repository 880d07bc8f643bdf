#ifndef NFCLASSB_PLATFORM_H
#define NFCLASSB_PLATFORM_H

// From now on the guard hears of each flash erase and each restart of the runtime.
void NfClassB_WatchFlashDriver();

// Before each memory test, since the heaps have changed.
void NfClassB_ForgetBuffers();

#endif
