// The numbers that the kernels share with C#, where src/Device/NfClassB/Abi.cs mirrors them. Usable from assembly.
#pragma once

// Changes whenever a number or a layout in this module changes meaning.
#define NFCB_ABI_VERSION 0x4E464302

// A test that passes returns (token + work done) ^ its signature. The caller picks a new token for each call, so a
// skipped call or a stuck result cannot match.
#define NFCB_SIGNATURE_REGISTERS 0x6B1D52A7
#define NFCB_SIGNATURE_STACK_POINTERS 0x94C7E318
#define NFCB_SIGNATURE_FLAGS 0x2E7A9D45
#define NFCB_SIGNATURE_FPU 0xD3A62C79
#define NFCB_SIGNATURE_FLASH 0x58E34BD2
#define NFCB_SIGNATURE_RAM 0xA73C86ED
#define NFCB_SIGNATURE_ADDRESS_LINES 0x1DB9F436
#define NFCB_SIGNATURE_SWEEP 0x650DC3B1
#define NFCB_SIGNATURE_CLOCK 0x7C52B98E
#define NFCB_SIGNATURE_STACKS 0xE1486F53
#define NFCB_SIGNATURE_WATCHDOG 0x36F1D0AB
#define NFCB_SIGNATURE_REGISTER_PAIRS 0x8F25E764
#define NFCB_SIGNATURE_MASKS 0x439E18CF
#define NFCB_SIGNATURE_POWER_ON 0xBA6471D9

// Reasons, as in FaultReason.
#define NFCB_REASON_STATE_CORRUPTED 101
#define NFCB_REASON_OUT_OF_MEMORY 108
#define NFCB_REASON_UNPRIVILEGED 110
#define NFCB_REASON_HANDLER_MODE 111
#define NFCB_REASON_FPU_DISABLED 112
#define NFCB_REASON_CPU_REGISTER 200
#define NFCB_REASON_FLASH_CORRUPT 300
#define NFCB_REASON_RAM_CELL 400
#define NFCB_REASON_RAM_ADDRESS_LINE 401
#define NFCB_REASON_RAM_COUPLING 410
#define NFCB_REASON_CLOCK_REFERENCE_STOPPED 501
#define NFCB_REASON_WATCHDOG_EXPIRED 520
#define NFCB_REASON_WATCHDOG_STOPPED 523
#define NFCB_REASON_MAIN_STACK_OVERFLOW 540
#define NFCB_REASON_INTERPRETER_STACK_OVERFLOW 541
#define NFCB_REASON_HARD_FAULT 560

// Modules, as in ModuleId.
#define NFCB_MODULE_FLASH 5
#define NFCB_MODULE_RAM 6
#define NFCB_MODULE_WATCHDOG 9
#define NFCB_MODULE_STACK 10
#define NFCB_MODULE_SUPERVISOR 11
#define NFCB_MODULE_CPU_FAULT 12

// Register numbers in a report. R0 to R12 and LR have their own.
#define NFCB_REGISTER_MSP 16
#define NFCB_REGISTER_PSP 17
#define NFCB_REGISTER_APSR 18
#define NFCB_REGISTER_CONTROL 19
#define NFCB_REGISTER_FPSCR 20
#define NFCB_REGISTER_PRIMASK 21
#define NFCB_REGISTER_BASEPRI 22
#define NFCB_REGISTER_FAULTMASK 23
#define NFCB_REGISTER_S0 32

// Options, as in SchedulerOptions.
#define NFCB_OPTION_SOFTWARE_CRC 1
#define NFCB_OPTION_INTERRUPTS_ENABLED 2
#define NFCB_OPTION_NO_RAM_BACKUP 4

// Beside the options, for nfcb_march: windows follow each other, and do not overlap.
#define NFCB_MARCH_WHOLE_WINDOWS NFCB_RAM_BLOCK

// For nfcb_keep_turn: be next unless that starves others; also take the others' credit; be next in any case.
#define NFCB_TURN_NEXT 0
#define NFCB_TURN_LEVEL 1
#define NFCB_TURN_HOLD 2

#define NFCB_QUERY_ABI_VERSION 0
#define NFCB_QUERY_BACKUP_BUFFER 1
#define NFCB_QUERY_CRC_TABLE 2
#define NFCB_QUERY_POWER_ON_RESULT 3

#define NFCB_FLASH_SECTION 1024
#define NFCB_RAM_SECTION 128
#define NFCB_RAM_BLOCK 16
#define NFCB_RAM_WINDOW 32
#define NFCB_MAX_RANGES 256
#define NFCB_SWEEP_WORDS 98

// Marks a range's slots as a byte offset into its job, and not an address.
#define NFCB_SLOTS_IN_JOB 1

#define NFCB_SRAM 0x20000000
#define NFCB_CCM 0x10000000
#define NFCB_GPIOA 0x40020000
#define NFCB_GPIO_STRIDE 0x400
#define NFCB_PORTS 11

// Byte offset of nfcb_job.background.
#define NFCB_JOB_BACKGROUND 20
