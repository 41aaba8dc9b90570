"""The MAC protocols by name. Each is imported only when it is used."""

from importlib import import_module

from reactor.mac.interface import Environment, MacProtocol

_PROTOCOLS = {
    "atlas": ("reactor.mac.atlas.protocol", "Atlas"),
    "dcf": ("reactor.mac.dcf.protocol", "Dcf"),
    "dcf-react": ("reactor.mac.dcf.react", "DcfReact"),
}


def create_protocol(env: Environment) -> MacProtocol:
    module, name = _PROTOCOLS[env.scenario.mac.protocol]
    protocol: MacProtocol = getattr(import_module(module), name)(env)
    return protocol
