name: RTS-GMLC
rts_gmlc:
  path: ${MERITSWEEP_DATA}/rts-gmlc
  without: [CSP, STORAGE]
