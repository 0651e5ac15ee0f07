/** Given names that the packaged list lacks: it leans to older American women's names. */
export const GIVEN_NAMES = `
aaron adam adrian aidan aiden alan albert alec alex alexander alfie alfred alistair andrew andy angus anthony archie
arlo arthur ashton austin bailey barry beau ben benjamin bernard bill billy blake bob bobby brad bradley brandon
brayden brendan brett brian brodie bruce bryan bryce caleb callum cameron carl charles charlie chris christopher clive
cody colin connor cooper craig curtis dale damian damien dan daniel danny darcy darren dave david dean declan dennis
derek dominic don donald doug douglas drew duncan dylan ed eddie edward eli elijah eric ethan evan felix finn flynn
francis frank fraser fred gareth gary gavin geoff geoffrey george gerald glenn gordon graeme graham grant greg gregory
hamish harold harrison harry harvey hayden henry howard hudson hugh hugo hunter ian isaac jack jackson jacob jake james
jamie jared jarrod jason jasper jaxon jay jayden jeff jeffrey jeremy jesse jim jimmy joe joel john johnny jon jonathan
jordan joseph josh joshua julian justin kai kane karl keith ken kenneth kevin kieran kurt kyle lachie lachlan lance
larry lawrence leo leon levi lewis liam lincoln lloyd logan louis luca lucas luke malcolm marcus mark martin mason matt
matthew max michael mick mike miles mitch mitchell nate nathan neil neville nicholas nick nigel noah norman oliver ollie
oscar owen patrick paul pete peter phil philip phillip ralph reece rhys richard rick ricky riley rob robbie robert
rodney roger ron ronald rory ross roy russell ryan sam samuel scott sean sebastian seth shane shaun shawn simon spencer
stan stanley stephen steve steven stuart theo theodore thomas tim timothy toby todd tom tommy travis trent trevor
tristan troy tyler tyson victor vince vincent wade walter warren wayne will william xavier zac zach zachary zane
aaliyah addison alana amelia aria ava bec bronwyn brooke caitlin chloe courtney ella ellie evie freya gemma georgia
harper imogen indie isla jacinta jess kayla keira kiara kirra kylie layla leanne mackenzie maddie maddison madison
matilda mia mila narelle niamh olivia paige piper raelene saoirse scarlett shae sienna siobhan skye sophie summer
tahlia tamika tayla taylah tegan zara zoe aoife ciara cian eoin oisin roisin sinead
abdul abdullah ahmad ahmed aisha ali amina amir amira ayesha bilal farah farid fatima fatma habib hamid hamza hassan
hussein ibrahim imran ismail jamal karim khadija khalid laila leila mahmoud mariam maryam mehmet mohamed mohammad
mohammed muhammad mustafa nadia nasser noor omar rania rashid reza saeed salma samir samira tariq yasmin youssef yusuf an
zahra zainab aarav abhishek aditya ajay amit amandeep ananya anil anjali arjun ashok bikash deepa deepak divya ganesh
gurpreet harpreet jaspreet karthik kavita kiran krishna lakshmi manoj manpreet meera mohan neha nikhil nisha pooja
prakash pradeep priya priyanka rahul raj rajesh rakesh ram ramesh ravi rohan rohit sachin sandeep sanjay shreya simran
sita sunil sunita suresh tenzin vijay vikram anh bao binh chen duc feng hao hien hoa hong hui hung huong jia jian jie
jin jing jun lan lei li lin ling linh mai mei ming minh ngoc phuong ping quang thanh thao thi thuy trang tuan wei xin
xiao yan yang ying yong yu akira haruto hiro hiroshi kenji sakura takeshi yuki yuna jiho jisoo minjun seojun
aroha anahera hemi hine kahu manaia marama mere moana nikau rangi rawiri tama tamati tane wiremu losa mele sefa sina
sione tavita tevita abebe achol adebayo akol amara ayen blessing chidi chinedu chioma deng emeka kofi kwame ngozi
nyasha comfort favour gift prince sky river jarrah
precious sipho tendai thabo alejandro alessandro andrei andres antonio carlos diego dimitri dmitri eduardo
fernando francesco francisco giovanni giuseppe goran hans igor ivan javier joao jorge jose juan kostas lars lorenzo luis
manuel marco marek mario mateo matteo miguel milan nikola nikos pablo paolo pavel pedro pierre piotr rafael ricardo
roberto sergei sergio spiro stavros stefan sven vladimir yiannis zoran
baz bazza dazza davo gaz gazza jonno kez macca robbo shaz shazza tash stevie ernie lennie sid caz loz soph steph maz
ash braxton brock bronte caitlyn calum chase colby dakota darius dwayne ezra jarryd jayde jett kaleb kayleigh keisha
kirsty kobe kyra lochie marlon micah nash rhiannon ryder seamus terence tia tyrone willow zeke akash anika dinesh faisal
hadi hari khaled manu sami shankar shanti vinod bindi autumn destiny trinity harmony serenity melody chastity indigo
ivy jett luna marley nova phoenix sage tully winter wren bryn cheyenne clint cliff earl heath jed jude kit ned nell reed`;

/** Given names that are far more often the plain word. The packaged list has some of them, and lacks the rest. */
export const WORDS_THAT_ARE_NAMES = `
happy glad fancy carry deny pen row shell fan lorry cookie muffin candy cinnamon sunny sunshine windy stormy art bear
blaze blue bluey buck bud buddy chance chip coral ember fern forest guy honey justice lucky meadow ocean
patience peace promise rain rocky rusty spike star storm tiger wen wisdom`;
