namespace Gpr.Numerics;

/// <summary>Where on the staggered grid a field's values sit.</summary>
public interface ILocation
{
    /// <summary>The axes along which the values sit on cell boundaries, not at cell centres.</summary>
    static abstract Axes Nodes { get; }
}

/// <summary>Cell centres, where density, energy and pressure live.</summary>
public readonly struct Cell : ILocation
{
    static Axes ILocation.Nodes => Axes.None;
}

/// <summary>Cell corners, where distortion and stress live.</summary>
public readonly struct Vertex : ILocation
{
    static Axes ILocation.Nodes => Axes.All;
}

/// <summary>The centres of the faces normal to x.</summary>
public readonly struct FaceX : ILocation
{
    static Axes ILocation.Nodes => Axes.X;
}

/// <summary>The centres of the faces normal to y.</summary>
public readonly struct FaceY : ILocation
{
    static Axes ILocation.Nodes => Axes.Y;
}

/// <summary>The centres of the faces normal to z. In 2D these are the cell centres.</summary>
public readonly struct FaceZ : ILocation
{
    static Axes ILocation.Nodes => Axes.Z;
}
