namespace Weft.Syntax;

/// <summary>An item of an array. The wrapper spares each store the check that arrays of references need for covariance.</summary>
internal record struct Cell<T>(T Item);
