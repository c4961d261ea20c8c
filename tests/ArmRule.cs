// Built into the kernels by -p:ArmRule=true. These hide Vector's native minimum and maximum with ARM's, which give NaN if
// either operand is one. Those of x86 give the second operand.
#pragma warning disable CS0436
global using static ArmRule;

internal static class ArmRule
{
    public static Wide MaxNative(Wide first, Wide second) => Max(first, second);

    public static Wide MinNative(Wide first, Wide second) => Min(first, second);

    public static Wide ClampNative(Wide value, Wide least, Wide greatest) => Min(Max(value, least), greatest);
}
