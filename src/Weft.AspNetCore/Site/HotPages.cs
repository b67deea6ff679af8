using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Primitives;

namespace Weft.AspNetCore;

/// <summary>Puts the pages that are entries in front of their built files, where <c>MapFallbackToFile</c> looks for them.</summary>
internal sealed class HotPages(HotSite site) : IFileProvider
{
    public IFileInfo GetFileInfo(string subpath) =>
        site.FindPageAsync(subpath.TrimStart('/')).GetAwaiter().GetResult() is { } page
            ? new Page(Path.GetFileName(subpath), page.ToArray())
            : new NotFoundFileInfo(subpath);

    public IDirectoryContents GetDirectoryContents(string subpath) => NotFoundDirectoryContents.Singleton;

    public IChangeToken Watch(string filter) => NullChangeToken.Singleton;

    private sealed class Page(string name, byte[] content) : IFileInfo
    {
        public bool Exists => true;

        public bool IsDirectory => false;

        public DateTimeOffset LastModified { get; } = DateTimeOffset.UtcNow;

        public long Length => content.Length;

        public string Name => name;

        public string? PhysicalPath => null;

        public Stream CreateReadStream() => new MemoryStream(content, writable: false);
    }
}
