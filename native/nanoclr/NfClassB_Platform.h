// What the binding's files share.
#pragma once

extern "C"
{
#include "nfcb.h"
}

// From now on the guard hears of each flash erase and each restart of the runtime.
void NfClassB_WatchFlashDriver();

// Before each memory test, since the heaps have changed.
void NfClassB_ForgetBuffers();

// From now on, nfcb_platform_heap_ran_out looks at later garbage collections only.
void NfClassB_NoteCollections();
