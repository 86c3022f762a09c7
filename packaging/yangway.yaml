# Each key is a flag of `yangway serve`; `yangway serve --help` lists them.
# A relative path starts at the folder of this file.

state-dir: /var/lib/yangway
listen: 0.0.0.0 # '::', with the quotes, is IPv6 as well
netconf-port: 830
restconf-port: 443
adapters: auto

# tls-cert: /etc/yangway/cert.pem
# tls-key: /etc/yangway/key.pem

# yang:
#   - /etc/yangway/modules
# adapter:
#   - /etc/yangway/my-adapter.mjs

# limit:
#   connections: 256
