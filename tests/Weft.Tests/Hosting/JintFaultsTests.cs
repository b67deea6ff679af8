using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;
using Jint;
using Jint.Native;
using Jint.Runtime;
using Weft.Hosting;

namespace Weft.Tests.Hosting;

/// <summary>
/// Why the host uses each of Jint's private members. Each test shows a fault or a gap in Jint by itself. When one fails after an upgrade,
/// that is mended: remove the code that uses the members which it names, and the test.
/// </summary>
public class JintFaultsTests
{
    private const BindingFlags All = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private static readonly Assembly Jint = typeof(Engine).Assembly;

    [Fact]
    public void Each_private_member_that_the_host_uses_has_a_test_here()
    {
        string[] explained =
        [
            .. GetType().GetMethods().SelectMany(test => test.GetCustomAttribute<ExplainsAttribute>()?.Members.Split(' ') ?? []),
        ];
        string[] used = [.. PrivateMembersInUse().Distinct().Order()];
        Assert.True(
            explained.Order().SequenceEqual(used),
            $"No test: {string.Join(' ', used.Except(explained))}\nNot used: {string.Join(' ', explained.Except(used))}"
        );
    }

    [Fact]
    [Explains(
        "_originalNextFunction <BoundTargetFunction>k__BackingField ArrayIteratorPrototype"
            + " ArrayPrototype._originalIteratorFunction AsyncIteratorPrototype Engine.get_Realm FastCallShape Function._length"
            + " Function._nameDescriptor Function._realm Function.CallFast Function.CallFastVariadic Function.GetFastCallShape"
            + " Function.GetOwnFunctionName FunctionConstructor.get_PrototypeObject FunctionPrototype IConstructor Intrinsics"
            + " IntrinsicTypedArrayConstructor IteratorConstructor IteratorHelperPrototype JsValue.get_IsCallable"
            + " JsValue.get_IsConstructor MapIteratorPrototype PromiseConstructor RegExpStringIteratorPrototype"
            + " SetIteratorPrototype StringConstructor StringIteratorPrototype StringPrototype WrapForValidIteratorPrototype"
    )]
    public void A_conversion_calls_a_built_in_with_no_look_at_the_stack()
    {
        MethodInfo[] probes = Jint.GetType("Jint.Runtime.CallStack.StackGuard")!.GetMethods(All | BindingFlags.DeclaredOnly);
        bool Probes(Type type, string method) =>
            type.GetMethod(method, All)!.GetMethodBody()!.GetILAsByteArray() is var code
            && probes.Any(probe => code.AsSpan().IndexOf(BitConverter.GetBytes(probe.MetadataToken)) >= 0);
        Assert.True(Probes(typeof(JsValue), "InstanceofOperator"));
        Assert.False(Probes(typeof(TypeConverter), "OrdinaryToPrimitive"));
    }

    [Fact]
    [Explains("GetSetPropertyDescriptor.SetSet JsProxy ObjectInstance._prototype ProxyConstructor ReflectInstance")]
    public void A_walk_through_proxies_has_no_end_and_no_look_at_the_time()
    {
        var checks = new CountsChecks();
        using var engine = new Engine(options => options.Constraint(checks));
        engine.Execute("var chain = {}; for (let i = 0; i < 110_000; i++) chain = Object.create(new Proxy(chain, {}));");
        checks.Count = 0;
        Assert.False(engine.Evaluate("chain instanceof Map").AsBoolean());
        Assert.InRange(checks.Count, 0, 5);
    }

    [Fact]
    [Explains(
        "BigIntConstructor BigIntPrototype CollatorConstructor DateConstructor DatePrototype Engine.get_Options IntlInstance"
            + " IntlUtilities JsCollator JsLocale NumberConstructor NumberPrototype TemporalInstance"
    )]
    public void A_locale_is_passed_over_and_numeric_order_is_wrong()
    {
        using var engine = new Engine();
        Assert.Equal("in 1 day", engine.Evaluate("new Intl.RelativeTimeFormat('fr').format(1, 'day')").AsString());
        Assert.Equal(1, engine.Evaluate("'A1'.localeCompare('a2', 'en', { numeric: true })").AsNumber());
    }

    [Fact]
    [Explains("JintFunctionDefinition State")]
    public void A_tail_call_drops_its_frame()
    {
        using var engine = new Engine();
        const string Code = "'use strict'; function inner() { return new Error().stack; } function outer() { return inner(); } outer()";
        Assert.DoesNotContain("outer", engine.Evaluate(Code).AsString());
    }

    [Fact]
    [Explains("_cycleRoot")]
    public void An_await_that_ends_after_its_importer_has_failed_is_a_fault()
    {
        using var engine = new Engine();
        engine.Modules.Add("waits", "await 0; await 0;");
        engine.Modules.Add("throws", "throw new Error();");
        engine.Modules.Add("main", "import 'waits'; import 'throws';");
        Exception? fault = Record.Exception(() =>
        {
            engine.Execute("import('main').catch(() => {})");
            engine.Advanced.ProcessTasks();
        });
        Assert.IsType<NullReferenceException>(fault);
    }

    [Fact]
    [Explains("CyclicModule.get_Status IBuiltinShaped JsPromise MemberwiseClone ModuleStatus PromiseState")]
    public void The_state_of_a_promise_a_module_or_an_iterator_cannot_be_read()
    {
        Assert.False(Jint.GetType("Jint.Native.JsPromise")!.IsVisible);
        Assert.False(Jint.GetType("Jint.Runtime.Modules.ModuleStatus")!.IsVisible);
        Assert.False(Jint.GetType("Jint.Native.Iterator.IteratorInstance")!.IsVisible);
    }

    [Fact]
    [Explains("Engine._jobCallbacks")]
    public void The_hooks_of_promise_jobs_can_only_be_set_before_the_engine_starts()
    {
        Type[] owners = [typeof(Engine), typeof(Engine.AdvancedOperations)];
        Assert.DoesNotContain(owners.SelectMany(owner => owner.GetMembers()), member =>
            member.Name.Contains("JobCallback", StringComparison.Ordinal)
        );
    }

    [Fact]
    [Explains("_displayName")]
    public void The_time_zones_are_listed_in_order_before_any_script_asks()
    {
        MethodInfo lister = Jint.GetType("Jint.Native.Temporal.DefaultTimeZoneProvider")!.GetMethod("BuildCanonicalCasingDict", All)!;
        Assert.True(
            lister
                .DeclaringType!.TypeInitializer!.GetMethodBody()!
                .GetILAsByteArray()
                .AsSpan()
                .IndexOf(BitConverter.GetBytes(lister.MetadataToken)) >= 0
        );
        Assert.NotNull(typeof(TimeZoneInfo).GetField("_displayName", All));
    }

    /// <summary>When this fails, most of Runtime/ can go.</summary>
    [Fact]
    public void There_are_no_web_APIs() =>
        Assert.DoesNotContain(Jint.GetTypes(), type => type.Name.Contains("TextDecoder", StringComparison.Ordinal));

    /// <summary>A private type counts as one, whichever of its members are used.</summary>
    private static IEnumerable<string> PrivateMembersInUse()
    {
        Module host = typeof(ModuleHost).Module;
        using var image = new PEReader(File.OpenRead(host.FullyQualifiedName));
        MetadataReader metadata = image.GetMetadataReader();
        IEnumerable<string> types = metadata
            .TypeReferences.Select(handle => host.ResolveType(MetadataTokens.GetToken(handle)))
            .Where(type => type.Assembly == Jint && !type.IsVisible)
            .Select(type => type.Name);
        IEnumerable<string> members = metadata
            .MemberReferences.Where(handle => metadata.GetMemberReference(handle).Parent.Kind == HandleKind.TypeReference)
            .Select(handle => host.ResolveMember(MetadataTokens.GetToken(handle))!)
            .Where(member => member.DeclaringType is { IsVisible: true } owner && owner.Assembly == Jint)
            .Where(member =>
                member is FieldInfo { IsPublic: false } or MethodBase { IsPublic: false, IsFamily: false, IsFamilyOrAssembly: false }
            )
            .Select(member =>
                member.DeclaringType == typeof(Intrinsics) ? nameof(Intrinsics) : $"{member.DeclaringType!.Name}.{member.Name}"
            );
        IEnumerable<string> accessors = host.GetTypes()
            .SelectMany(type => type.GetMethods(All))
            .Select(method => method.GetCustomAttribute<UnsafeAccessorAttribute>()?.Name)
            .OfType<string>();
        return [.. types, .. members, .. accessors];
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class ExplainsAttribute(string members) : Attribute
    {
        public string Members => members;
    }

    private sealed class CountsChecks : Constraint
    {
        public int Count { get; set; }

        public override void Check() => Count++;

        public override void Reset() { }
    }
}
