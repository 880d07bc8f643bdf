// Binds NfClassB.Interop.Native to the kernels. Only this folder includes the runtime's headers.
#include <hal.h>
#include <hal_nf_community.h>
#include <nanoCLR_Interop.h>
#include <nanoCLR_Runtime.h>

#include "NfClassB_Platform.h"

static uint32_t Word(CLR_RT_StackFrame &stack, int index)
{
    return stack.ArgN(index).NumericByRef().u4;
}

// A uint[] argument's elements, or null if it is null or holds fewer than `bytes`. The heap is never compacted during a
// native call, so they stay in place.
static void *Elements(CLR_RT_StackFrame &stack, int index, size_t bytes)
{
    CLR_RT_HeapBlock_Array *array = stack.ArgN(index).DereferenceArray();
    return array != nullptr && array->m_numOfElements * sizeof(uint32_t) >= bytes ? array->GetFirstElement() : nullptr;
}

static HRESULT Return(CLR_RT_StackFrame &stack, uint32_t result)
{
    stack.SetResult_U4(result);
    return S_OK;
}

// Keeps the runtime's other threads off the CRC unit. Where the runtime is built not to use it, there is no lock.
template <CLR_RT_MethodHandler Method> static HRESULT Locked(CLR_RT_StackFrame &stack)
{
#if HAL_NF_USE_STM32_CRC == TRUE
    crcAquireModule();
    const HRESULT result = Method(stack);
    crcReleaseModule();
    return result;
#else
    return Method(stack);
#endif
}

// For a kernel that takes the uint arguments at these positions.
template <auto Kernel, int... Index> static HRESULT WithWords([[maybe_unused]] CLR_RT_StackFrame &stack)
{
    return Return(stack, Kernel(Word(stack, Index)...));
}

template <auto Kernel, int... Index> static HRESULT NoResult([[maybe_unused]] CLR_RT_StackFrame &stack)
{
    Kernel(Word(stack, Index)...);
    return S_OK;
}

template <auto Kernel> static HRESULT WithReport(CLR_RT_StackFrame &stack)
{
    auto *report = static_cast<nfcb_report *>(Elements(stack, 1, sizeof(nfcb_report)));
    return report == nullptr ? CLR_E_INVALID_PARAMETER : Return(stack, Kernel(Word(stack, 0), report));
}

template <auto Kernel> static HRESULT WithJob(CLR_RT_StackFrame &stack)
{
    // A corrupted count is the kernel's to report: it reads at most NFCB_MAX_RANGES, and writes none, until the job's
    // check word holds.
    NfClassB_ForgetBuffers();
    auto *job = static_cast<nfcb_job *>(Elements(stack, 0, sizeof(nfcb_job)));
    return job == nullptr ? CLR_E_INVALID_PARAMETER
                          : Return(stack, Kernel(job, Word(stack, 1), Word(stack, 2), Word(stack, 3)));
}

template <CLR_RT_MethodHandler Method> static HRESULT WatchingRuntime(CLR_RT_StackFrame &stack)
{
    NfClassB_WatchFlashDriver();
    NfClassB_NoteCollections();
    return Method(stack);
}

// The runtime finds a method by its position in the managed assembly. BindingTests holds this table and the checksum
// below to that assembly.
// clang-format off
static const CLR_RT_MethodHandler method_lookup[] = {
    WithReport<nfcb_test_registers>,
    WithReport<nfcb_test_stack_pointers>,
    WithReport<nfcb_test_flags>,
    Locked<WithJob<nfcb_test_flash>>,
    WithJob<nfcb_test_ram>,
    WithJob<nfcb_test_address_lines>,
    Locked<WithWords<nfcb_crc, 0, 1, 2>>,
    WithWords<nfcb_find_section, 0, 1, 2, 3>,
    WithWords<nfcb_query, 0>,
    WithWords<nfcb_read, 0>,
    NoResult<nfcb_write, 0, 1>,
    WithWords<nfcb_modify, 0, 1, 2>,
    WithWords<nfcb_runtime_crc, 0, 1, 2>,
    WithReport<nfcb_measure_clock>,
    NoResult<nfcb_paint_stacks>,
    WithReport<nfcb_test_stacks>,
    WatchingRuntime<NoResult<nfcb_arm_guard>>,
    NoResult<nfcb_disarm_guard>,
    WithWords<nfcb_add_safe_output, 0, 1>,
    NoResult<nfcb_latch_outputs>,
    NoResult<nfcb_start_watchdog, 0, 1, 2, 3>,
    WithWords<nfcb_feed_watchdog, 0, 1, 2>,
    WithReport<nfcb_test_cpu>,
    WithWords<nfcb_programmed_end, 0, 1>,
    WithJob<nfcb_sweep_ram>,
    WithWords<nfcb_await_backstop>,
    WithWords<nfcb_begin_step>,
    NoResult<nfcb_await_beat, 0>,
    WithWords<nfcb_glance_at_clock>,
    WithWords<nfcb_platform_heap_ran_out>,
};
// clang-format on

extern const CLR_RT_NativeAssemblyData g_CLR_AssemblyNative_NfClassB_Interop = {
    "NfClassB.Interop", 0x8BBB2B7B, method_lookup, {1, 0, 0, 0}};
