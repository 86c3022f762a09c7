// Generated from YANG by `yangway types`. Edit the modules and not this file.
import type {
  IpAddressOrigin,
  NeighborOrigin,
  ReceivedAutoconf,
  ReportedAutoconf,
} from '../system/model.generated.js';

export type * from '../system/model.generated.js';

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/ietf-interfaces:interfaces/interface': ReceivedInterfacesInterface;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4': ReceivedInterfacesInterfaceIpv4;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/address': ReceivedInterfacesInterfaceIpv4Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/neighbor': ReceivedInterfacesInterfaceIpv4Neighbor;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6': ReceivedInterfacesInterfaceIpv6;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/address': ReceivedInterfacesInterfaceIpv6Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/neighbor': ReceivedInterfacesInterfaceIpv6Neighbor;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/autoconf': ReceivedAutoconf;
  };
  state: {
    '/ietf-interfaces:interfaces/interface': ReportedInterfacesInterface;
    '/ietf-interfaces:interfaces/interface/statistics': ReportedInterfacesInterfaceStatistics;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4': ReportedInterfacesInterfaceIpv4;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/address': ReportedInterfacesInterfaceIpv4Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv4/neighbor': ReportedInterfacesInterfaceIpv4Neighbor;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6': ReportedInterfacesInterfaceIpv6;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/address': ReportedInterfacesInterfaceIpv6Address;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/neighbor': ReportedInterfacesInterfaceIpv6Neighbor;
    '/ietf-interfaces:interfaces/interface/ietf-ip:ipv6/autoconf': ReportedAutoconf;
    '/ietf-interfaces:interfaces/yangway-interfaces:displaced': ReportedDisplaced;
    '/ietf-interfaces:interfaces-state/interface': ReportedInterfacesStateInterface;
    '/ietf-interfaces:interfaces-state/interface/statistics': ReportedInterfacesStateInterfaceStatistics;
    '/ietf-interfaces:interfaces-state/interface/ietf-ip:ipv4': ReportedInterfacesStateInterfaceIpv4;
    '/ietf-interfaces:interfaces-state/interface/ietf-ip:ipv4/address': ReportedInterfacesStateInterfaceIpv4Address;
    '/ietf-interfaces:interfaces-state/interface/ietf-ip:ipv4/neighbor': ReportedInterfacesStateInterfaceIpv4Neighbor;
    '/ietf-interfaces:interfaces-state/interface/ietf-ip:ipv6': ReportedInterfacesStateInterfaceIpv6;
    '/ietf-interfaces:interfaces-state/interface/ietf-ip:ipv6/address': ReportedInterfacesStateInterfaceIpv6Address;
    '/ietf-interfaces:interfaces-state/interface/ietf-ip:ipv6/neighbor': ReportedInterfacesStateInterfaceIpv6Neighbor;
  };
  operations: Record<never, never>;
  notifications: Record<never, never>;
}

export type InterfaceTypeIdentity =
  | 'iana-if-type:iana-interface-type'
  | 'iana-if-type:other'
  | 'iana-if-type:regular1822'
  | 'iana-if-type:hdh1822'
  | 'iana-if-type:ddnX25'
  | 'iana-if-type:rfc877x25'
  | 'iana-if-type:ethernetCsmacd'
  | 'iana-if-type:iso88023Csmacd'
  | 'iana-if-type:iso88024TokenBus'
  | 'iana-if-type:iso88025TokenRing'
  | 'iana-if-type:iso88026Man'
  | 'iana-if-type:starLan'
  | 'iana-if-type:proteon10Mbit'
  | 'iana-if-type:proteon80Mbit'
  | 'iana-if-type:hyperchannel'
  | 'iana-if-type:fddi'
  | 'iana-if-type:lapb'
  | 'iana-if-type:sdlc'
  | 'iana-if-type:ds1'
  | 'iana-if-type:e1'
  | 'iana-if-type:basicISDN'
  | 'iana-if-type:primaryISDN'
  | 'iana-if-type:propPointToPointSerial'
  | 'iana-if-type:ppp'
  | 'iana-if-type:softwareLoopback'
  | 'iana-if-type:eon'
  | 'iana-if-type:ethernet3Mbit'
  | 'iana-if-type:nsip'
  | 'iana-if-type:slip'
  | 'iana-if-type:ultra'
  | 'iana-if-type:ds3'
  | 'iana-if-type:sip'
  | 'iana-if-type:frameRelay'
  | 'iana-if-type:rs232'
  | 'iana-if-type:para'
  | 'iana-if-type:arcnet'
  | 'iana-if-type:arcnetPlus'
  | 'iana-if-type:atm'
  | 'iana-if-type:miox25'
  | 'iana-if-type:sonet'
  | 'iana-if-type:x25ple'
  | 'iana-if-type:iso88022llc'
  | 'iana-if-type:localTalk'
  | 'iana-if-type:smdsDxi'
  | 'iana-if-type:frameRelayService'
  | 'iana-if-type:v35'
  | 'iana-if-type:hssi'
  | 'iana-if-type:hippi'
  | 'iana-if-type:modem'
  | 'iana-if-type:aal5'
  | 'iana-if-type:sonetPath'
  | 'iana-if-type:sonetVT'
  | 'iana-if-type:smdsIcip'
  | 'iana-if-type:propVirtual'
  | 'iana-if-type:propMultiplexor'
  | 'iana-if-type:ieee80212'
  | 'iana-if-type:fibreChannel'
  | 'iana-if-type:hippiInterface'
  | 'iana-if-type:frameRelayInterconnect'
  | 'iana-if-type:aflane8023'
  | 'iana-if-type:aflane8025'
  | 'iana-if-type:cctEmul'
  | 'iana-if-type:fastEther'
  | 'iana-if-type:isdn'
  | 'iana-if-type:v11'
  | 'iana-if-type:v36'
  | 'iana-if-type:g703at64k'
  | 'iana-if-type:g703at2mb'
  | 'iana-if-type:qllc'
  | 'iana-if-type:fastEtherFX'
  | 'iana-if-type:channel'
  | 'iana-if-type:ieee80211'
  | 'iana-if-type:ibm370parChan'
  | 'iana-if-type:escon'
  | 'iana-if-type:dlsw'
  | 'iana-if-type:isdns'
  | 'iana-if-type:isdnu'
  | 'iana-if-type:lapd'
  | 'iana-if-type:ipSwitch'
  | 'iana-if-type:rsrb'
  | 'iana-if-type:atmLogical'
  | 'iana-if-type:ds0'
  | 'iana-if-type:ds0Bundle'
  | 'iana-if-type:bsc'
  | 'iana-if-type:async'
  | 'iana-if-type:cnr'
  | 'iana-if-type:iso88025Dtr'
  | 'iana-if-type:eplrs'
  | 'iana-if-type:arap'
  | 'iana-if-type:propCnls'
  | 'iana-if-type:hostPad'
  | 'iana-if-type:termPad'
  | 'iana-if-type:frameRelayMPI'
  | 'iana-if-type:x213'
  | 'iana-if-type:adsl'
  | 'iana-if-type:radsl'
  | 'iana-if-type:sdsl'
  | 'iana-if-type:vdsl'
  | 'iana-if-type:iso88025CRFPInt'
  | 'iana-if-type:myrinet'
  | 'iana-if-type:voiceEM'
  | 'iana-if-type:voiceFXO'
  | 'iana-if-type:voiceFXS'
  | 'iana-if-type:voiceEncap'
  | 'iana-if-type:voiceOverIp'
  | 'iana-if-type:atmDxi'
  | 'iana-if-type:atmFuni'
  | 'iana-if-type:atmIma'
  | 'iana-if-type:pppMultilinkBundle'
  | 'iana-if-type:ipOverCdlc'
  | 'iana-if-type:ipOverClaw'
  | 'iana-if-type:stackToStack'
  | 'iana-if-type:virtualIpAddress'
  | 'iana-if-type:mpc'
  | 'iana-if-type:ipOverAtm'
  | 'iana-if-type:iso88025Fiber'
  | 'iana-if-type:tdlc'
  | 'iana-if-type:gigabitEthernet'
  | 'iana-if-type:hdlc'
  | 'iana-if-type:lapf'
  | 'iana-if-type:v37'
  | 'iana-if-type:x25mlp'
  | 'iana-if-type:x25huntGroup'
  | 'iana-if-type:transpHdlc'
  | 'iana-if-type:interleave'
  | 'iana-if-type:fast'
  | 'iana-if-type:ip'
  | 'iana-if-type:docsCableMaclayer'
  | 'iana-if-type:docsCableDownstream'
  | 'iana-if-type:docsCableUpstream'
  | 'iana-if-type:a12MppSwitch'
  | 'iana-if-type:tunnel'
  | 'iana-if-type:coffee'
  | 'iana-if-type:ces'
  | 'iana-if-type:atmSubInterface'
  | 'iana-if-type:l2vlan'
  | 'iana-if-type:l3ipvlan'
  | 'iana-if-type:l3ipxvlan'
  | 'iana-if-type:digitalPowerline'
  | 'iana-if-type:mediaMailOverIp'
  | 'iana-if-type:dtm'
  | 'iana-if-type:dcn'
  | 'iana-if-type:ipForward'
  | 'iana-if-type:msdsl'
  | 'iana-if-type:ieee1394'
  | 'iana-if-type:if-gsn'
  | 'iana-if-type:dvbRccMacLayer'
  | 'iana-if-type:dvbRccDownstream'
  | 'iana-if-type:dvbRccUpstream'
  | 'iana-if-type:atmVirtual'
  | 'iana-if-type:mplsTunnel'
  | 'iana-if-type:srp'
  | 'iana-if-type:voiceOverAtm'
  | 'iana-if-type:voiceOverFrameRelay'
  | 'iana-if-type:idsl'
  | 'iana-if-type:compositeLink'
  | 'iana-if-type:ss7SigLink'
  | 'iana-if-type:propWirelessP2P'
  | 'iana-if-type:frForward'
  | 'iana-if-type:rfc1483'
  | 'iana-if-type:usb'
  | 'iana-if-type:ieee8023adLag'
  | 'iana-if-type:bgppolicyaccounting'
  | 'iana-if-type:frf16MfrBundle'
  | 'iana-if-type:h323Gatekeeper'
  | 'iana-if-type:h323Proxy'
  | 'iana-if-type:mpls'
  | 'iana-if-type:mfSigLink'
  | 'iana-if-type:hdsl2'
  | 'iana-if-type:shdsl'
  | 'iana-if-type:ds1FDL'
  | 'iana-if-type:pos'
  | 'iana-if-type:dvbAsiIn'
  | 'iana-if-type:dvbAsiOut'
  | 'iana-if-type:plc'
  | 'iana-if-type:nfas'
  | 'iana-if-type:tr008'
  | 'iana-if-type:gr303RDT'
  | 'iana-if-type:gr303IDT'
  | 'iana-if-type:isup'
  | 'iana-if-type:propDocsWirelessMaclayer'
  | 'iana-if-type:propDocsWirelessDownstream'
  | 'iana-if-type:propDocsWirelessUpstream'
  | 'iana-if-type:hiperlan2'
  | 'iana-if-type:propBWAp2Mp'
  | 'iana-if-type:sonetOverheadChannel'
  | 'iana-if-type:digitalWrapperOverheadChannel'
  | 'iana-if-type:aal2'
  | 'iana-if-type:radioMAC'
  | 'iana-if-type:atmRadio'
  | 'iana-if-type:imt'
  | 'iana-if-type:mvl'
  | 'iana-if-type:reachDSL'
  | 'iana-if-type:frDlciEndPt'
  | 'iana-if-type:atmVciEndPt'
  | 'iana-if-type:opticalChannel'
  | 'iana-if-type:opticalTransport'
  | 'iana-if-type:propAtm'
  | 'iana-if-type:voiceOverCable'
  | 'iana-if-type:infiniband'
  | 'iana-if-type:teLink'
  | 'iana-if-type:q2931'
  | 'iana-if-type:virtualTg'
  | 'iana-if-type:sipTg'
  | 'iana-if-type:sipSig'
  | 'iana-if-type:docsCableUpstreamChannel'
  | 'iana-if-type:econet'
  | 'iana-if-type:pon155'
  | 'iana-if-type:pon622'
  | 'iana-if-type:bridge'
  | 'iana-if-type:linegroup'
  | 'iana-if-type:voiceEMFGD'
  | 'iana-if-type:voiceFGDEANA'
  | 'iana-if-type:voiceDID'
  | 'iana-if-type:mpegTransport'
  | 'iana-if-type:sixToFour'
  | 'iana-if-type:gtp'
  | 'iana-if-type:pdnEtherLoop1'
  | 'iana-if-type:pdnEtherLoop2'
  | 'iana-if-type:opticalChannelGroup'
  | 'iana-if-type:homepna'
  | 'iana-if-type:gfp'
  | 'iana-if-type:ciscoISLvlan'
  | 'iana-if-type:actelisMetaLOOP'
  | 'iana-if-type:fcipLink'
  | 'iana-if-type:rpr'
  | 'iana-if-type:qam'
  | 'iana-if-type:lmp'
  | 'iana-if-type:cblVectaStar'
  | 'iana-if-type:docsCableMCmtsDownstream'
  | 'iana-if-type:adsl2'
  | 'iana-if-type:macSecControlledIF'
  | 'iana-if-type:macSecUncontrolledIF'
  | 'iana-if-type:aviciOpticalEther'
  | 'iana-if-type:atmbond'
  | 'iana-if-type:voiceFGDOS'
  | 'iana-if-type:mocaVersion1'
  | 'iana-if-type:ieee80216WMAN'
  | 'iana-if-type:adsl2plus'
  | 'iana-if-type:dvbRcsMacLayer'
  | 'iana-if-type:dvbTdm'
  | 'iana-if-type:dvbRcsTdma'
  | 'iana-if-type:x86Laps'
  | 'iana-if-type:wwanPP'
  | 'iana-if-type:wwanPP2'
  | 'iana-if-type:voiceEBS'
  | 'iana-if-type:ifPwType'
  | 'iana-if-type:ilan'
  | 'iana-if-type:pip'
  | 'iana-if-type:aluELP'
  | 'iana-if-type:gpon'
  | 'iana-if-type:vdsl2'
  | 'iana-if-type:capwapDot11Profile'
  | 'iana-if-type:capwapDot11Bss'
  | 'iana-if-type:capwapWtpVirtualRadio'
  | 'iana-if-type:bits'
  | 'iana-if-type:docsCableUpstreamRfPort'
  | 'iana-if-type:cableDownstreamRfPort'
  | 'iana-if-type:vmwareVirtualNic'
  | 'iana-if-type:ieee802154'
  | 'iana-if-type:otnOdu'
  | 'iana-if-type:otnOtu'
  | 'iana-if-type:ifVfiType'
  | 'iana-if-type:g9981'
  | 'iana-if-type:g9982'
  | 'iana-if-type:g9983'
  | 'iana-if-type:aluEpon'
  | 'iana-if-type:aluEponOnu'
  | 'iana-if-type:aluEponPhysicalUni'
  | 'iana-if-type:aluEponLogicalLink'
  | 'iana-if-type:aluGponOnu'
  | 'iana-if-type:aluGponPhysicalUni'
  | 'iana-if-type:vmwareNicTeam'
  | 'iana-if-type:docsOfdmDownstream'
  | 'iana-if-type:docsOfdmaUpstream'
  | 'iana-if-type:gfast'
  | 'iana-if-type:sdci'
  | 'iana-if-type:xboxWireless'
  | 'iana-if-type:fastdsl'
  | 'iana-if-type:docsCableScte55d1FwdOob'
  | 'iana-if-type:docsCableScte55d1RetOob'
  | 'iana-if-type:docsCableScte55d2DsOob'
  | 'iana-if-type:docsCableScte55d2UsOob'
  | 'iana-if-type:docsCableNdf'
  | 'iana-if-type:docsCableNdr'
  | 'iana-if-type:ptm'
  | 'iana-if-type:ghn'
  | 'iana-if-type:otnOtsi'
  | 'iana-if-type:otnOtuc'
  | 'iana-if-type:otnOduc'
  | 'iana-if-type:otnOtsig'
  | 'iana-if-type:microwaveCarrierTermination'
  | 'iana-if-type:microwaveRadioLinkTerminal'
  | 'iana-if-type:ieee8021axDrni'
  | 'iana-if-type:ax25'
  | 'iana-if-type:ieee19061nanocom'
  | 'iana-if-type:cpri'
  | 'iana-if-type:omni'
  | 'iana-if-type:roe'
  | 'iana-if-type:p2pOverLan'
  | 'iana-if-type:docsCableScte25d1FwdOob'
  | 'iana-if-type:docsCableScte25d1RetOob'
  | 'iana-if-type:docsCableScte25d2MacOob'
  | 'iana-if-type:lora'
  | 'iana-if-type:lorawan';

/** The interface's own addresses. */
export type ReceivedInterfacesInterfaceIpv4Address = {
  /** ipv4-address-no-zone */
  readonly ip: string;
} & {
  /** uint8 */
  readonly 'prefix-length': number;
};

/** Static ARP entries; in state, the learned ones too. */
export interface ReceivedInterfacesInterfaceIpv4Neighbor {
  /** ipv4-address-no-zone */
  readonly ip: string;
  /** phys-address */
  readonly 'link-layer-address': string;
}

export interface ReceivedInterfacesInterfaceIpv4 {
  /** Whether IPv4 packets pass at all. (default true) */
  readonly enabled: boolean;
  /** Whether packets that arrive here for others are routed on. (default false) */
  readonly forwarding: boolean;
  /** The longest IPv4 packet. (uint16, in octets) */
  readonly mtu?: number;
  /** The interface's own addresses. */
  readonly address?: readonly ReceivedInterfacesInterfaceIpv4Address[];
  /** Static ARP entries; in state, the learned ones too. */
  readonly neighbor?: readonly ReceivedInterfacesInterfaceIpv4Neighbor[];
}

/** The interface's own addresses. */
export interface ReceivedInterfacesInterfaceIpv6Address {
  /** ipv6-address-no-zone */
  readonly ip: string;
  /** uint8 */
  readonly 'prefix-length': number;
}

/** Static neighbours; in state, the discovered ones too. */
export interface ReceivedInterfacesInterfaceIpv6Neighbor {
  /** ipv6-address-no-zone */
  readonly ip: string;
  /** phys-address */
  readonly 'link-layer-address': string;
}

export interface ReceivedInterfacesInterfaceIpv6 {
  /** Whether IPv6 packets pass at all. (default true) */
  readonly enabled: boolean;
  /** Whether packets that arrive here for others are routed on. (default false) */
  readonly forwarding: boolean;
  /** The longest IPv6 packet. (uint32, in octets) */
  readonly mtu?: number;
  /** The interface's own addresses. */
  readonly address?: readonly ReceivedInterfacesInterfaceIpv6Address[];
  /** Static neighbours; in state, the discovered ones too. */
  readonly neighbor?: readonly ReceivedInterfacesInterfaceIpv6Neighbor[];
  /** How many solicitations test a new address for duplicates; 0 skips the test. (uint32; default 1) */
  readonly 'dup-addr-detect-transmits': number;
  /** Addresses made from the prefixes that routers advertise. */
  readonly autoconf: ReceivedAutoconf;
}

export interface ReceivedInterfacesInterface {
  /** What the device calls it, such as eth0. */
  readonly name: string;
  /** A note for people. */
  readonly description?: string;
  /** Its kind, which has to fit the hardware. (identityref) */
  readonly type: InterfaceTypeIdentity;
  /** Whether it is to be up. (default true) */
  readonly enabled: boolean;
  readonly 'ietf-ip:ipv4'?: ReceivedInterfacesInterfaceIpv4;
  readonly 'ietf-ip:ipv6'?: ReceivedInterfacesInterfaceIpv6;
}

export interface ReportedInterfacesInterfaceStatistics {
  /** Compare counters only between readings that agree on this time. (date-and-time) */
  'discontinuity-time'?: string;
  /** Bytes received, with framing. (counter64) */
  'in-octets'?: string;
  /** Unicasts received. (counter64) */
  'in-unicast-pkts'?: string;
  /** Multicasts received. (counter64) */
  'in-multicast-pkts'?: string;
  /** Sound packets dropped on arrival. (counter32) */
  'in-discards'?: number;
  /** Damaged packets received. (counter32) */
  'in-errors'?: number;
  /** Bytes sent, with framing. (counter64) */
  'out-octets'?: string;
  /** Unicasts to be sent. (counter64) */
  'out-unicast-pkts'?: string;
  /** Sound packets dropped unsent. (counter32) */
  'out-discards'?: number;
  /** Packets that a fault kept back. (counter32) */
  'out-errors'?: number;
}

/** The interface's own addresses. */
export interface ReportedInterfacesInterfaceIpv4Address {
  /** ipv4-address-no-zone */
  ip: string;
  /** uint8 */
  'prefix-length'?: number;
  /** ip-address-origin */
  origin?: IpAddressOrigin;
}

/** Static ARP entries; in state, the learned ones too. */
export interface ReportedInterfacesInterfaceIpv4Neighbor {
  /** ipv4-address-no-zone */
  ip: string;
  /** phys-address */
  'link-layer-address'?: string;
  /** neighbor-origin */
  origin?: NeighborOrigin;
}

export interface ReportedInterfacesInterfaceIpv4 {
  /** Whether IPv4 packets pass at all. (default true) */
  enabled?: boolean;
  /** Whether packets that arrive here for others are routed on. (default false) */
  forwarding?: boolean;
  /** The longest IPv4 packet. (uint16, in octets) */
  mtu?: number;
  /** The interface's own addresses. */
  address?: ReportedInterfacesInterfaceIpv4Address[];
  /** Static ARP entries; in state, the learned ones too. */
  neighbor?: ReportedInterfacesInterfaceIpv4Neighbor[];
}

/** The interface's own addresses. */
export interface ReportedInterfacesInterfaceIpv6Address {
  /** ipv6-address-no-zone */
  ip: string;
  /** uint8 */
  'prefix-length'?: number;
  /** ip-address-origin */
  origin?: IpAddressOrigin;
  /** How far it may be used, in the terms of RFC 4862. */
  status?:
    | 'preferred'
    | 'deprecated'
    | 'invalid'
    | 'inaccessible'
    | 'unknown'
    | 'tentative'
    | 'duplicate'
    | 'optimistic';
}

/** Static neighbours; in state, the discovered ones too. */
export interface ReportedInterfacesInterfaceIpv6Neighbor {
  /** ipv6-address-no-zone */
  ip: string;
  /** phys-address */
  'link-layer-address'?: string;
  /** neighbor-origin */
  origin?: NeighborOrigin;
  /** It says that it routes. (empty) */
  'is-router'?: [null];
  /** What is known of its reachability (RFC 4861, 7.3.2). */
  state?: 'incomplete' | 'reachable' | 'stale' | 'delay' | 'probe';
}

export interface ReportedInterfacesInterfaceIpv6 {
  /** Whether IPv6 packets pass at all. (default true) */
  enabled?: boolean;
  /** Whether packets that arrive here for others are routed on. (default false) */
  forwarding?: boolean;
  /** The longest IPv6 packet. (uint32, in octets) */
  mtu?: number;
  /** The interface's own addresses. */
  address?: ReportedInterfacesInterfaceIpv6Address[];
  /** Static neighbours; in state, the discovered ones too. */
  neighbor?: ReportedInterfacesInterfaceIpv6Neighbor[];
  /** How many solicitations test a new address for duplicates; 0 skips the test. (uint32; default 1) */
  'dup-addr-detect-transmits'?: number;
  /** Addresses made from the prefixes that routers advertise. */
  autoconf?: ReportedAutoconf;
}

export interface ReportedInterfacesInterface {
  /** What the device calls it, such as eth0. */
  name: string;
  /** A note for people. */
  description?: string;
  /** Its kind, which has to fit the hardware. (identityref) */
  type?: InterfaceTypeIdentity;
  /** Whether it is to be up. (default true) */
  enabled?: boolean;
  /** The state that was asked for. */
  'admin-status'?: 'up' | 'down' | 'testing';
  /** The state that it is in. */
  'oper-status'?:
    'up' | 'down' | 'testing' | 'unknown' | 'dormant' | 'not-present' | 'lower-layer-down';
  /** When oper-status last changed, if the agent was running then. (date-and-time) */
  'last-change'?: string;
  /** The number that the system knows it by. (int32) */
  'if-index'?: number;
  /** Its link-layer address, if it has one. (phys-address) */
  'phys-address'?: string;
  /** The interfaces that are built on this one. (interface-ref) */
  'higher-layer-if'?: string[];
  /** The interfaces that this one is built on. (interface-ref) */
  'lower-layer-if'?: string[];
  /** Its bandwidth, where that means something. (gauge64, in bits/second) */
  speed?: string;
  statistics?: ReportedInterfacesInterfaceStatistics;
  'ietf-ip:ipv4'?: ReportedInterfacesInterfaceIpv4;
  'ietf-ip:ipv6'?: ReportedInterfacesInterfaceIpv6;
}

/**
 * What others made in the kernel, and the kernel dropped when the agent carried out its
 * configuration. Each item is put back as soon as the kernel takes it.
 */
export interface ReportedDisplaced {
  /** An address, route, nexthop, neighbour or setting, much as ip(8) prints it. */
  item?: string[];
}

/** @deprecated */
export interface ReportedInterfacesStateInterfaceStatistics {
  /**
   * date-and-time
   * @deprecated
   */
  'discontinuity-time'?: string;
  /**
   * counter64
   * @deprecated
   */
  'in-octets'?: string;
  /**
   * counter64
   * @deprecated
   */
  'in-unicast-pkts'?: string;
  /**
   * counter64
   * @deprecated
   */
  'in-multicast-pkts'?: string;
  /**
   * counter32
   * @deprecated
   */
  'in-discards'?: number;
  /**
   * counter32
   * @deprecated
   */
  'in-errors'?: number;
  /**
   * counter64
   * @deprecated
   */
  'out-octets'?: string;
  /**
   * counter64
   * @deprecated
   */
  'out-unicast-pkts'?: string;
  /**
   * counter32
   * @deprecated
   */
  'out-discards'?: number;
  /**
   * counter32
   * @deprecated
   */
  'out-errors'?: number;
}

/** @deprecated */
export interface ReportedInterfacesStateInterfaceIpv4Address {
  /**
   * ipv4-address-no-zone
   * @deprecated
   */
  ip: string;
  /**
   * uint8
   * @deprecated
   */
  'prefix-length'?: number;
  /**
   * ip-address-origin
   * @deprecated
   */
  origin?: IpAddressOrigin;
}

/** @deprecated */
export interface ReportedInterfacesStateInterfaceIpv4Neighbor {
  /**
   * ipv4-address-no-zone
   * @deprecated
   */
  ip: string;
  /**
   * phys-address
   * @deprecated
   */
  'link-layer-address'?: string;
  /**
   * neighbor-origin
   * @deprecated
   */
  origin?: NeighborOrigin;
}

/** @deprecated */
export interface ReportedInterfacesStateInterfaceIpv4 {
  /** @deprecated */
  forwarding?: boolean;
  /**
   * uint16, in octets
   * @deprecated
   */
  mtu?: number;
  /** @deprecated */
  address?: ReportedInterfacesStateInterfaceIpv4Address[];
  /** @deprecated */
  neighbor?: ReportedInterfacesStateInterfaceIpv4Neighbor[];
}

/** @deprecated */
export interface ReportedInterfacesStateInterfaceIpv6Address {
  /**
   * ipv6-address-no-zone
   * @deprecated
   */
  ip: string;
  /**
   * uint8
   * @deprecated
   */
  'prefix-length'?: number;
  /**
   * ip-address-origin
   * @deprecated
   */
  origin?: IpAddressOrigin;
  /** @deprecated */
  status?:
    | 'preferred'
    | 'deprecated'
    | 'invalid'
    | 'inaccessible'
    | 'unknown'
    | 'tentative'
    | 'duplicate'
    | 'optimistic';
}

/** @deprecated */
export interface ReportedInterfacesStateInterfaceIpv6Neighbor {
  /**
   * ipv6-address-no-zone
   * @deprecated
   */
  ip: string;
  /**
   * phys-address
   * @deprecated
   */
  'link-layer-address'?: string;
  /**
   * neighbor-origin
   * @deprecated
   */
  origin?: NeighborOrigin;
  /**
   * empty
   * @deprecated
   */
  'is-router'?: [null];
  /** @deprecated */
  state?: 'incomplete' | 'reachable' | 'stale' | 'delay' | 'probe';
}

/** @deprecated */
export interface ReportedInterfacesStateInterfaceIpv6 {
  /**
   * default false
   * @deprecated
   */
  forwarding?: boolean;
  /**
   * uint32, in octets
   * @deprecated
   */
  mtu?: number;
  /** @deprecated */
  address?: ReportedInterfacesStateInterfaceIpv6Address[];
  /** @deprecated */
  neighbor?: ReportedInterfacesStateInterfaceIpv6Neighbor[];
}

/** @deprecated */
export interface ReportedInterfacesStateInterface {
  /** @deprecated */
  name: string;
  /**
   * identityref
   * @deprecated
   */
  type?: InterfaceTypeIdentity;
  /** @deprecated */
  'admin-status'?: 'up' | 'down' | 'testing';
  /** @deprecated */
  'oper-status'?:
    'up' | 'down' | 'testing' | 'unknown' | 'dormant' | 'not-present' | 'lower-layer-down';
  /**
   * date-and-time
   * @deprecated
   */
  'last-change'?: string;
  /**
   * int32
   * @deprecated
   */
  'if-index'?: number;
  /**
   * phys-address
   * @deprecated
   */
  'phys-address'?: string;
  /**
   * interface-state-ref
   * @deprecated
   */
  'higher-layer-if'?: string[];
  /**
   * interface-state-ref
   * @deprecated
   */
  'lower-layer-if'?: string[];
  /**
   * gauge64, in bits/second
   * @deprecated
   */
  speed?: string;
  /** @deprecated */
  statistics?: ReportedInterfacesStateInterfaceStatistics;
  /** @deprecated */
  'ietf-ip:ipv4'?: ReportedInterfacesStateInterfaceIpv4;
  /** @deprecated */
  'ietf-ip:ipv6'?: ReportedInterfacesStateInterfaceIpv6;
}
