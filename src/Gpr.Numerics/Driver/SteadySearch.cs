namespace Gpr.Numerics;

/// <summary>A way to a steady state, one step at a time. It can be saved between any two.</summary>
internal abstract class SteadySearch
{
    public abstract long Steps { get; }

    /// <summary>
    /// The estimated root-mean-square distance of the velocity from its steady value, over the greatest speed.
    /// </summary>
    public abstract double Error { get; }

    /// <summary>Whether what motion is left is only round-off.</summary>
    public bool HasFoundRest { get; protected set; }

    /// <summary>Whether the flow is nearer to its end than the temperature or the structure is, by decades.</summary>
    public bool WaitsForMatter { get; protected set; }

    /// <summary>A step count that a flow which settles stays well within.</summary>
    public abstract long DefaultStepLimit { get; }

    /// <summary>Its fields. Their names, and those of its numbers, start with "search".</summary>
    public abstract IEnumerable<SavedField> SavedFields { get; }

    public abstract IEnumerable<SavedNumber> SavedNumbers { get; }

    public abstract void Step();

    /// <summary>Tidies the state, once no more steps are wanted.</summary>
    public virtual void Finish()
    {
    }
}
