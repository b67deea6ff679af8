using System.IO.Hashing;
using Weft.MSBuild;

namespace Weft.Tests.Packaging;

/// <summary>The task checks the fingerprints that the runner has recorded, so the two must agree.</summary>
public sealed class StreamHashTests
{
    [Fact]
    public void The_task_s_hash_is_the_runner_s_at_every_boundary()
    {
        var bytes = new byte[(1 << 17) + 100];
        new Random(1).NextBytes(bytes);
        foreach (int length in new[] { 0, (1 << 16) - 40, (1 << 17) - 40 }.SelectMany(start => Enumerable.Range(start, 100)))
            Assert.Equal(XxHash64.HashToUInt64(bytes.AsSpan(0, length)), StreamHash.Of(new MemoryStream(bytes, 0, length)));
    }
}
