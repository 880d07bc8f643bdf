namespace NfClassB.VirtualBoard;

/// <summary>The Cortex-M4's registers. <see cref="Sp"/> is whichever of MSP and PSP is in use.</summary>
public enum CoreRegister
{
    R0, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, Sp, Lr, Pc,
    Msp, Psp, Apsr, Ipsr, Control, Primask, Basepri, Faultmask, Fpscr,
    S0, S1, S2, S3, S4, S5, S6, S7, S8, S9, S10, S11, S12, S13, S14, S15,
    S16, S17, S18, S19, S20, S21, S22, S23, S24, S25, S26, S27, S28, S29, S30, S31,
}
