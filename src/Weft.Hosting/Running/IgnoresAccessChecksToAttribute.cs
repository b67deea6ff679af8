[assembly: System.Runtime.CompilerServices.IgnoresAccessChecksTo("Jint")]

namespace System.Runtime.CompilerServices;

/// <summary>The runtime knows this attribute by its name, and the framework does not declare it. See JintInternals.targets.</summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
internal sealed class IgnoresAccessChecksToAttribute(string assemblyName) : Attribute
{
    public string AssemblyName => assemblyName;
}
