"""The role that an account has on each ward."""

from django.db.models import F, Q, QuerySet

from roster_app.models import Nurse, Role, User, Ward


def current_posts(user: User) -> list[Nurse]:
    """The user's posts that have not ended, latest first."""
    posts = user.posts.own().select_related("ward").order_by("-pk")
    return [post for post in posts if not post.last_day or post.last_day >= post.ward.today]


def wards_of(user: User, role: Role = Role.NURSE) -> QuerySet[Ward]:
    """The wards on which the user has this role, or one that includes it."""
    if user.is_superuser:
        return Ward.objects.all()
    has_role = Q(memberships__user=user, memberships__role__in=role.included_in)
    if role == Role.NURSE:
        has_role |= Q(pk__in=[post.ward_id for post in current_posts(user)])
    return Ward.objects.filter(has_role).distinct()


def role_on(user: User, ward: Ward) -> Role | None:
    if user.is_superuser:
        return Role.ADMIN
    if role := user.memberships.filter(ward=ward).values_list("role", flat=True).first():
        return Role(role)
    return Role.NURSE if any(post.ward_id == ward.pk for post in current_posts(user)) else None


def roles_of(user: User) -> set[Role]:
    """Every role that the user has on some ward."""
    if user.is_superuser:
        return {Role.ADMIN}
    return {Role.NURSE, *map(Role, user.memberships.values_list("role", flat=True))}


def roles_by_ward(user: User) -> dict[Ward, Role]:
    """The wards on which the user is more than a nurse, in their usual order."""
    if user.is_superuser:
        return dict.fromkeys(Ward.objects.all(), Role.ADMIN)
    held = Q(memberships__user=user, memberships__role__in=set(Role) - {Role.NURSE})
    wards = Ward.objects.filter(held).annotate(role=F("memberships__role"))
    return {ward: Role(vars(ward)["role"]) for ward in wards}
