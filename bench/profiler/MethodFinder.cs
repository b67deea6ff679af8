using System.Reflection;
using System.Reflection.Emit;

namespace Weft.Profiler;

/// <summary>Finds the methods that the counts name.</summary>
internal sealed class MethodFinder(IReadOnlyList<Assembly> assemblies)
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;

    /// <summary>What stands for any class in shared generic code. The compiler expects it in an assembly of this name.</summary>
    private static readonly Type AnyClass = AssemblyBuilder
        .DefineDynamicAssembly(new AssemblyName("System.Private.Canon"), AssemblyBuilderAccess.Run)
        .DefineDynamicModule("System.Private.Canon")
        .DefineType("System.__Canon", TypeAttributes.Public)
        .CreateType();

    /// <summary>Null for a generic method, whose arguments the counts leave out, and for overloads that cannot be told apart.</summary>
    public MethodInfo? Find(MethodKey key)
    {
        int dot = key.Name.LastIndexOf('.');
        if (dot < 0 || FindType(key.Name[..dot]) is not { } type)
            return null;
        MethodInfo[] fitting =
        [
            .. type.GetMember(key.Name[(dot + 1)..], Declared)
                .OfType<MethodInfo>()
                .Where(method => method.GetMethodBody()?.GetILAsByteArray()?.Length == key.CodeSize),
        ];
        return fitting is [{ IsGenericMethod: false } only] ? only : null;
    }

    private Type? FindType(string name)
    {
        try
        {
            return Type.GetType(name, null, (_, part, _) => part == AnyClass.FullName ? AnyClass : FindDefinition(part));
        }
        catch (ArgumentException)
        {
            // The stand-in for any class meets no constraint.
            return null;
        }
    }

    private Type? FindDefinition(string name) =>
        assemblies.Select(assembly => assembly.GetType(name)).FirstOrDefault(type => type is not null);
}
