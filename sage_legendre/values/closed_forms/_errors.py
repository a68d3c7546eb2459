"""The errors for a question about a closed form that has no proven answer."""


class UndecidedClosedForm(ArithmeticError):
    """The question is past what the package can prove."""


class NotKnownToBeAlgebraic(UndecidedClosedForm, TypeError, ValueError):
    """
    A closed form is proven neither algebraic nor transcendental.

    This is a ``TypeError`` and a ``ValueError``, as Sage expects of a conversion that has failed.
    """
