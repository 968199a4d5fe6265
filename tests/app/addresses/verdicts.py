"""What each kind of visitor gets from an address, in the order of `VISITORS`."""

VISITORS = ("stranger", "nurse", "outsider", "lead", "payroll", "head", "admin")
IN, SIGN_IN = "in", "sign in"

ANYONE = (IN, IN, IN, IN, IN, IN, IN)
NOBODY = (404, 404, 404, 404, 404, 404, 404)
TOKEN_ONLY = (401, 401, 401, 401, 401, 401, 401)
SIGNED_IN = (SIGN_IN, IN, IN, IN, IN, IN, IN)
OWN_ONLY = (SIGN_IN, IN, 404, 404, 404, 404, 404)
OWN_OR_HEAD = (SIGN_IN, IN, 404, 403, 403, IN, IN)
ADMIN = (SIGN_IN, 403, 403, 403, 403, 403, IN)
ANY_HEAD = (SIGN_IN, 403, IN, 403, 403, IN, IN)
WARD_NURSE = (SIGN_IN, IN, 404, IN, IN, IN, IN)
WARD_LEAD = (SIGN_IN, 403, 404, IN, 403, IN, IN)
WARD_PAYROLL = (SIGN_IN, 403, 404, 403, IN, IN, IN)
WARD_HEAD = (SIGN_IN, 403, 404, 403, 403, IN, IN)
WARD_ADMIN = (SIGN_IN, 403, 404, 403, 403, 403, IN)

GET, POST, BOTH = ("get",), ("post",), ("get", "post")
