"""A private certificate authority, and the certificates that it gives to servers on loopback."""

import ssl

import trustme


class Authority:
    def __init__(self, folder):
        self.folder, self._authority = folder, trustme.CA()
        self.file = str(folder / "authority.pem")
        self._authority.cert_pem.write_to_path(self.file)

    def server_file(self, name="127.0.0.1"):
        """Its key and its certificate."""
        path = str(self.folder / f"{name}.pem")
        self._authority.issue_cert(name).private_key_and_cert_chain_pem.write_to_path(path)
        return path

    def server_context(self, name="127.0.0.1"):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.server_file(name))
        return context
