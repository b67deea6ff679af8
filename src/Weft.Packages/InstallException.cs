namespace Weft.Packages;

/// <summary>Why an install cannot go on. The message never holds a credential.</summary>
internal sealed class InstallException(string code, string message) : Exception(message)
{
    public string Code => code;

    public string? File { get; init; }

    public int Line { get; init; } = 1;

    public int Column { get; init; } = 1;

    /// <summary>An optional package may be left out for this, but not for a fault that could pass or hide an attack.</summary>
    public bool IsAbsence => code is InstallCodes.NotFound or InstallCodes.NoVersion;
}

/// <summary>The codes are a promise to users. docs/packages.md explains each.</summary>
internal static class InstallCodes
{
    public const string InvalidManifest = "invalid-package-json";
    public const string InvalidLock = "invalid-lock-file";
    public const string InvalidConfig = "invalid-npmrc";
    public const string StaleLock = "stale-lock-file";
    public const string OtherManager = "other-package-manager";
    public const string Unsupported = "unsupported-dependency";
    public const string WrongPlatform = "unsupported-platform";
    public const string PeerConflict = "peer-conflict";
    public const string NotFound = "package-not-found";
    public const string NoVersion = "version-not-found";
    public const string Refused = "registry-refused";
    public const string DownloadFailed = "download-failed";
    public const string NotCached = "not-in-cache";
    public const string WrongHash = "wrong-hash";
    public const string InvalidArchive = "invalid-archive";
    public const string WriteFailed = "write-failed";
}
