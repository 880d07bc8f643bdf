namespace NfClassB.Runtime.Libraries.RuntimeNative;

/// <summary>The names of the firmware whose pins and buses the libraries have.</summary>
internal static class SystemInfo
{
    public static string Platform => "STM32F4";

    public static string TargetName => "ST_NUCLEO144_F439ZI";
}
