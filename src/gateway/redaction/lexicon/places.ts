/** Australian cities, towns and larger suburbs, and a few places abroad. Others are told by their context. */
export const PLACES = `
sydney melbourne brisbane perth adelaide hobart darwin canberra victoria queensland tasmania wales australia albury
armidale artarmon ashfield auburn balmain bankstown bathurst baulkham bega belmore berala blacktown bondi botany bowral
burwood byron cabramatta camden campbelltown camperdown campsie canterbury caringbah carlingford casula cessnock
charlestown chatswood cherrybrook coffs concord coogee cronulla dapto doonside drummoyne dubbo dural earlwood eastwood
engadine epping ermington fairfield gladesville glebe glenfield gosford goulburn grafton granville greystanes guildford
hawkesbury homebush hornsby hurstville illawarra ingleburn katoomba kellyville kempsey kiama kingsgrove kingswood
kogarah lakemba leichhardt lidcombe lismore lithgow liverpool macquarie maitland manly maroubra marrickville merrylands
minto mosman mudgee narellan narrabeen nepean newcastle newtown northmead nowra paddington padstow parramatta penrith
penshurst petersham punchbowl pymble pyrmont queanbeyan randwick redfern revesby riverstone riverwood rockdale rozelle
ryde shellharbour springwood strathfield sutherland tamworth taree toongabbie ultimo wagga wahroonga wentworthville
westmead wollongong woy wyong yagoona ballina druitt altona bairnsdale ballarat balwyn bayswater bendigo bentleigh
berwick boronia broadmeadows brunswick bundoora burnley camberwell carlton caulfield chadstone cheltenham coburg
collingwood craigieburn cranbourne croydon dandenong docklands doncaster echuca elsternwick eltham essendon fitzroy
flemington footscray frankston geelong gippsland glenroy greensborough hawthorn heidelberg horsham ivanhoe keilor kew
kilda lalor lilydale malvern maribyrnong melton mentone mildura monash moonee moorabbin mordialloc mornington morwell
narre northcote nunawading oakleigh pakenham parkville prahran richmond ringwood rowville shepparton southbank
springvale sunbury tarneit thomastown thornbury toorak torquay traralgon truganina tullamarine wangaratta wantirna
warragul warrnambool waverley werribee williamstown wodonga yarra annerley aspley beenleigh buderim bundaberg burleigh
caboolture cairns caloundra capalaba carindale chermside coolangatta coomera coorparoo gladstone goodna gympie hervey
inala indooroopilly ipswich kedron mackay maroochydore maryborough moreton nambour nerang noosa nundah redcliffe
redland robina rockhampton southport springfield strathpine sunnybank toowong toowoomba townsville woodridge
woolloongabba wynnum albany armadale baldivis broome bunbury busselton cannington cockburn cottesloe ellenbrook
esperance fremantle geraldton gosnells joondalup kalgoorlie karratha kwinana mandurah midland mirrabooka morley
nedlands rockingham scarborough subiaco wanneroo barossa gambier gawler glenelg modbury morphett noarlunga norwood
salisbury unley whyalla bellerive burnie devonport glenorchy launceston moonah ulverstone belconnen gungahlin
tuggeranong woden palmerston annandale arncliffe avalon balgowlah beecroft berowra bexley bonnyrigg brookvale bulli
canley carramar chifley clovelly colyton corrimal cremorne darlinghurst denistone dulwich enmore erskineville
forestville gymea haberfield harbord helensburgh hoxton illawong jannali kensington killara kingsford kirrawee
kirribilli lindfield lugarno lurnea malabar marayong marsfield matraville menai moorebank mortdale naremburn
normanhurst oatley panania peakhurst pendle picton prestons riverina rooty roseville rydalmere schofields smithfield
stanmore surry sylvania telopea thirroul thornleigh turramurra unanderra vaucluse villawood waitara wallsend warrawong
wetherill willoughby woollahra bateau batemans cowra forster gunnedah inverell moree muswellbrook narrabri toukley
tuggerah ulladulla abbotsford ashburton beaumaris belgrave brighton bulleen carnegie carrum castlemaine colac corio
dromana elwood ferntree hallam healesville highett keysborough kilsyth kyneton laverton mernda mitcham mooroolbark
mulgrave murrumbeena niddrie pascoe scoresby seaford sydenham templestowe vermont wyndham yarraville ashgrove
auchenflower bardon boondall bribie bulimba coolum deagon enoggera everton gravatt helensvale kallangur kenmore keperra
loganlea mooloolaba moorooka morayfield narangba oxley sandgate taringa tugun yeppoon yeronga zillmere applecross
balcatta bassendean claremont dianella innaloo kalamunda leederville maylands melville thornlie willetton aldinga
burnside goodwood hindmarsh mawson munno plympton reynella woodville auckland wellington christchurch london paris
berlin rome tokyo beijing shanghai delhi mumbai dubai bali bangkok york toronto chicago california texas england
scotland britain america europe asia africa`;

/** The word that tells each country apart: "Zealand", "Lanka". */
export const COUNTRIES = `
afghanistan albania algeria argentina armenia austria bangladesh belarus belgium bhutan bolivia bosnia brazil bulgaria
cambodia canada chile china colombia congo croatia cuba cyprus czech czechia denmark ecuador egypt eritrea estonia
ethiopia fiji finland france germany ghana greece greenland hungary iceland india indonesia iran iraq ireland israel
italy jamaica japan kazakhstan kenya kingdom korea kuwait lanka laos latvia lebanon libya lithuania luxembourg macedonia
malaysia malta mauritius mexico mongolia morocco myanmar nepal netherlands nigeria norway nz pakistan papua paraguay peru
philippines poland portugal qatar romania russia samoa saudi serbia singapore slovakia slovenia somalia spain sudan
sweden switzerland syria taiwan tanzania thailand tonga tunisia turkey uae uganda uk ukraine uruguay usa vanuatu
venezuela vietnam zambia zealand zimbabwe africa`;

/** Endings of suburbs that no list holds. */
export const PLACE_ENDING =
  /..(?:ville|vale|dale|grove|brook|hurst|bury|borough|town|lea|side|view|haven|port|mead|wood|field)$/;
